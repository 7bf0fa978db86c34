package io.ebb.agent.command;

import io.ebb.agent.loading.Library;
import java.io.PrintStream;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "journal",
    description = "Says, after a crash under the guard, whose released buffer the JVM touched.")
final class JournalCommand implements Callable<Integer> {
  /** The library is hidden in this jar, so its classes can only be named. */
  private static final String READER = "io.ebb.internal.guard.JournalReader";

  @Parameters(
      index = "0",
      paramLabel = "CRASH",
      description = "The JVM's hs_err file, or the address as 0x...")
  private String crash = "";

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "JOURNAL",
      description = "That process's ebb-guard-*.journal files.")
  private List<String> journals = new ArrayList<>();

  @Override
  public Integer call() throws ReflectiveOperationException {
    List<String> files = new ArrayList<>(List.of(crash));
    files.addAll(journals);
    Method run =
        Library.withoutNetty()
            .loadClass(READER)
            .getMethod("run", List.class, PrintStream.class, PrintStream.class);
    return (Integer) run.invoke(null, files, System.out, System.err);
  }
}
