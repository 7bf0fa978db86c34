package io.ebb.agent.command.attach;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Judges processes by {@code /proc}. It ignores the {@code hsperfdata} files that {@code jps}
 * reads: a killed JVM leaves its file to the next process with that id, and a JVM may have none.
 */
final class LinuxProcesses implements Processes {
  private static final Path TMP = Path.of("/tmp");
  private static final int ROOT = 0;
  private static final String HOTSPOT_THREAD = "VM Thread";
  private static final String SIGNAL_THREAD = "Signal ";

  /** Every open allocator has one, in every version of Ebb. */
  private static final String EBB_THREAD = "ebb-releaser";

  private final Path proc;
  private final LinuxProcess self;

  LinuxProcesses(Path proc) {
    this.proc = proc;
    self = new LinuxProcess(proc.resolve("self"));
  }

  @Override
  public List<Long> jvms() {
    try (Stream<Path> folders = Files.list(proc)) {
      return folders
          .map(folder -> folder.getFileName().toString())
          .filter(name -> name.matches("[0-9]+"))
          .map(Long::valueOf)
          .filter(pid -> pid != self.processId() && isHotSpot(process(pid)))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Target check(long pid) {
    LinuxProcess process = process(pid);
    if (!process.exists() || process.isZombie()) {
      throw new CommandFailure("There is no process " + pid + ".");
    }
    if (process.processId() != pid) {
      throw new CommandFailure(
          pid + " is a thread of process " + process.processId() + ". Give the process's id.");
    }
    checkOwner(process);
    if (!isHotSpot(process)) {
      throw failure(process, "(" + process.name() + ") is not a HotSpot JVM.");
    }
    if (process.isStopped()) {
      throw failure(process, "is stopped, so it can't answer. Continue it: kill -CONT " + pid);
    }
    // The JDK, too, settles for our own /tmp if the target's is out of reach.
    Path tmp = Files.isWritable(process.tmp()) ? process.tmp() : TMP;
    checkAttach(process, tmp);

    boolean ebb = process.threadNames().stream().anyMatch(name -> name.startsWith(EBB_THREAD));
    String program = process.arguments().program();
    return new Target(
        pid,
        program.isEmpty() ? process.name() : program,
        ebb ? Target.Ebb.YES : Target.Ebb.NO,
        tmp,
        TMP,
        process.effectiveUser() == self.effectiveUser() ? null : process.effectiveUser());
  }

  private void checkOwner(LinuxProcess process) {
    if (self.effectiveUser() == ROOT) {
      return;
    }
    if (process.effectiveUser() != self.effectiveUser()) {
      String user = Integer.toUnsignedString(process.effectiveUser());
      throw failure(
          process, "belongs to another user (id " + user + "). Run this as that user, or as root.");
    }
    if (process.effectiveGroup() != self.effectiveGroup()) {
      String group = Integer.toUnsignedString(process.effectiveGroup());
      throw failure(
          process, "runs in another group (id " + group + "). Run this in that group, or as root.");
    }
  }

  private static void checkAttach(LinuxProcess process, Path tmp) {
    if (JavaArguments.turnOn(process.jvmOptions(), "DisableAttachMechanism")) {
      throw failure(process, "has attach disabled, by -XX:+DisableAttachMechanism.");
    }
    if (!answersSigquit(process) && !isFoundWithoutSignal(process, tmp)) {
      throw failure(
          process,
          "has no attach socket in reach, and the signal that asks for one would kill it. It runs"
              + " with -Xrs, or is still starting.");
    }
  }

  /** A program that embeds a JVM with -Xrs may catch the signal itself, and end. */
  private static boolean answersSigquit(LinuxProcess process) {
    return process.catchesSigquit()
        && process.threadNames().stream().anyMatch(name -> name.startsWith(SIGNAL_THREAD));
  }

  /** Some JDKs look in the target's /tmp only if it has process ids of its own, else in ours. */
  private static boolean isFoundWithoutSignal(LinuxProcess process, Path tmp) {
    String socket = ".java_pid" + process.innerId();
    Path other = process.innerId() == process.processId() ? TMP : process.tmp();
    return process.owns(tmp.resolve(socket)) && process.owns(other.resolve(socket));
  }

  /** A debugger maps the library too, and a JVM's child has it until it starts its program. */
  private static boolean isHotSpot(LinuxProcess process) {
    return process.threadNames().contains(HOTSPOT_THREAD) && !process.lacksJvmLibrary();
  }

  private LinuxProcess process(long pid) {
    return new LinuxProcess(proc.resolve(Long.toString(pid)));
  }

  private static CommandFailure failure(LinuxProcess process, String what) {
    return new CommandFailure("Process " + process.processId() + " " + what);
  }
}
