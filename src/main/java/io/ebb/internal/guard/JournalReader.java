package io.ebb.internal.guard;

import io.ebb.internal.diagnostics.guard.JournalLookup;
import java.io.PrintStream;
import java.util.List;

/** The command that says, after a crash, whose released buffer the JVM touched. */
public final class JournalReader {
  private JournalReader() {}

  public static void main(String[] args) {
    System.exit(run(List.of(args), System.out, System.err));
  }

  public static int run(List<String> args, PrintStream out, PrintStream err) {
    return JournalLookup.run(args, out, err);
  }
}
