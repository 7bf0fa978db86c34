package io.ebb.agent.command.attach;

import com.sun.tools.attach.VirtualMachine;
import java.nio.file.Path;
import java.util.List;

/**
 * Judges processes where there is no {@code /proc}. The JDK's list of JVMs can hold a stale id, so
 * a process must also be running the {@code java} launcher.
 */
final class PortableProcesses implements Processes {
  @Override
  public List<Long> jvms() {
    return VirtualMachine.list().stream()
        .map(jvm -> Long.valueOf(jvm.id()))
        .filter(pid -> pid != ProcessHandle.current().pid())
        .sorted()
        .toList();
  }

  @Override
  public Target check(long pid) {
    ProcessHandle.Info process =
        ProcessHandle.of(pid)
            .orElseThrow(() -> new CommandFailure("There is no process " + pid + "."))
            .info();
    if (!process.user().equals(ProcessHandle.current().info().user())) {
      throw new CommandFailure(
          "Process " + pid + " belongs to another user. Run this as that user.");
    }
    if (!process.command().orElse("").matches(".*[/\\\\]javaw?(\\.exe)?")) {
      throw new CommandFailure("Process " + pid + " is not a JVM that java started.");
    }
    JavaArguments java = JavaArguments.parse(process.arguments().map(List::of).orElse(List.of()));
    if (java.options().contains("-Xrs")
        || JavaArguments.turnOn(java.options(), "ReduceSignalUsage")) {
      throw new CommandFailure("Process " + pid + " runs with -Xrs, so an attach might kill it.");
    }
    if (!jvms().contains(pid)) {
      throw new CommandFailure(
          "Process " + pid + " has attach disabled, or hides from jps with -XX:-UsePerfData.");
    }
    Path tmp = Path.of(System.getProperty("java.io.tmpdir"));
    return new Target(pid, java.program(), Target.Ebb.UNKNOWN, tmp, tmp, null);
  }
}
