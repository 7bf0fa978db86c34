package io.ebb.bench;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** How a command ended, and all that it printed. */
public record Outcome(int status, String text) {
  /** Runs a command whose servers have a small heap, and whose files go to {@code folder}. */
  public static Outcome of(Path folder, String line) {
    List<String> args = new ArrayList<>(List.of(line.split(" ", -1)));
    args.addAll(List.of("--out", folder.toString(), "--jvm-arg=-Xms128m"));
    return of(args.toArray(String[]::new));
  }

  public static Outcome of(String... args) {
    StringWriter text = new StringWriter();
    PrintWriter writer = new PrintWriter(text);
    int status = Main.commandLine().setOut(writer).setErr(writer).execute(args);
    return new Outcome(status, text.toString());
  }
}
