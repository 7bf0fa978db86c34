package io.ebb.agent.command.attach;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The processes of this machine, seen without signalling any.
 *
 * <p>The JDK starts an attach with {@code SIGQUIT}, which kills most processes, and makes a JVM
 * that won't attach print a thread dump. So every attach goes through {@link #check} first.
 */
public interface Processes {
  /** The ids of the JVMs other than this one, in order. Some may fail the check. */
  List<Long> jvms();

  /**
   * Checks that this is a JVM that will answer an attach.
   *
   * @throws CommandFailure if it isn't
   */
  Target check(long pid);

  static Processes local() {
    Path proc = Path.of("/proc");
    return Files.exists(proc.resolve("self/task"))
        ? new LinuxProcesses(proc)
        : new PortableProcesses();
  }
}
