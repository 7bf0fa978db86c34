package io.ebb.agent.command;

import io.ebb.agent.command.attach.Answer;
import io.ebb.agent.command.attach.CommandFailure;
import io.ebb.agent.command.attach.Session;
import io.ebb.agent.command.attach.Target;
import io.ebb.agent.command.report.Text;
import io.ebb.internal.names.SharedNames;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A subcommand that takes a process id, and has a session with that JVM while it runs. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class TargetCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "PID",
      converter = Arguments.ProcessId.class,
      description = "The JVM's process id. Without it, lists the JVMs in reach.")
  private @Nullable Long pid;

  abstract void run(Target target, Session session) throws InterruptedException;

  @Override
  public final Integer call() throws IOException, InterruptedException {
    if (pid == null) {
      Jvms.list(out(), err());
      err().println("Give " + spec.name() + " a process id.");
      return ExitCode.USAGE;
    }
    Target target = Jvms.find(pid);
    try (Session session = Session.open(target, line -> err().println(Text.oneLine(line)))) {
      run(target, session);
    }
    if (outputFailed()) {
      throw new CommandFailure("Can't write the output.");
    }
    return ExitCode.OK;
  }

  final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  /** A print stream keeps its failures to itself, even from the writer around it. */
  final boolean outputFailed() {
    return out().checkError() || System.out.checkError();
  }

  static Map<String, String> request(String name) {
    return Map.of(SharedNames.REQUEST, name);
  }

  /** A paragraph for each allocator, which is named if there are several. */
  static String describe(List<Answer> answers, Function<Answer, String> paragraph) {
    return answers.stream()
        .map(
            answer ->
                (answers.size() > 1 ? "Allocator " + answer.allocator() + "\n" : "")
                    + paragraph.apply(answer).stripTrailing())
        .collect(Collectors.joining("\n\n"));
  }
}
