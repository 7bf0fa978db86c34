package io.ebb.agent.command;

import io.ebb.agent.command.attach.CommandFailure;
import io.ebb.agent.command.attach.Processes;
import io.ebb.agent.command.attach.Target;
import io.ebb.agent.command.report.Text;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Finds and lists the local JVMs. It attaches to none. */
final class Jvms {
  private Jvms() {}

  static Target find(long pid) {
    return processes().check(pid);
  }

  static void list(PrintWriter out, PrintWriter err) {
    Processes processes = processes();
    List<Target> targets = new ArrayList<>();
    List<String> obstacles = new ArrayList<>();
    for (long pid : processes.jvms()) {
      try {
        targets.add(processes.check(pid));
      } catch (CommandFailure e) {
        obstacles.add(Text.oneLine(String.valueOf(e.getMessage())));
      }
    }
    targets.sort(Comparator.comparing(Target::ebb));
    out.println(targets.isEmpty() ? "No JVM is in reach." : row("PID", "EBB", "PROGRAM"));
    for (Target target : targets) {
      String ebb = target.ebb().name().toLowerCase(Locale.ROOT);
      out.println(row(Long.toString(target.pid()), ebb, Text.oneLine(target.program())));
    }
    obstacles.forEach(err::println);
  }

  private static String row(String pid, String ebb, String program) {
    return "%-8s %-8s %s".formatted(pid, ebb, program);
  }

  private static Processes processes() {
    if (ModuleLayer.boot().findModule("jdk.attach").isEmpty()) {
      throw new CommandFailure(
          "This Java lacks the module jdk.attach. Run the command with a JDK; the server's own Java"
              + " needn't be one.");
    }
    return Processes.local();
  }
}
