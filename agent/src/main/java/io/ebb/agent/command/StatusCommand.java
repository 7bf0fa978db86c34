package io.ebb.agent.command;

import io.ebb.agent.command.attach.Answer;
import io.ebb.agent.command.attach.Session;
import io.ebb.agent.command.attach.Target;
import io.ebb.agent.command.report.ResidentText;
import io.ebb.agent.command.report.StatusText;
import io.ebb.agent.command.report.Text;
import io.ebb.internal.names.SharedNames;
import java.io.Console;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = "Shows live, held and given-back memory, the limit, and what pins the rest.")
final class StatusCommand extends TargetCommand {
  private static final String CLEAR_SCREEN = "\033[H\033[2J";

  @Option(names = "--watch", description = "Refreshes it until Ctrl-C.")
  private boolean watch;

  @Option(
      names = "--every",
      paramLabel = "TIME",
      description = "Watches with this pause. The default is 2s.")
  private @Nullable Duration pause;

  @Option(names = "--detail", description = "Adds the memory of each arena and slot size.")
  private boolean detail;

  @Override
  void run(Target target, Session session) throws InterruptedException {
    if (!watch && pause == null) {
      out().println(status(target, session));
      return;
    }
    boolean terminal = isTerminal();
    while (!outputFailed()) {
      String status = status(target, session);
      out().println(terminal ? CLEAR_SCREEN + status : status + "\n");
      Thread.sleep(pause == null ? 2000 : pause.toMillis());
    }
  }

  private String status(Target target, Session session) {
    String time =
        LocalTime.now(ZoneId.systemDefault()).format(DateTimeFormatter.ofPattern("HH:mm:ss"));
    List<Answer> answers = session.ask(request(SharedNames.STATUS));
    return "Process %s (%s) at %s\n".formatted(target.pid(), Text.oneLine(target.program()), time)
        + describe(answers, StatusText::of)
        + ResidentText.of(answers)
        + (detail
            ? "\n\n"
                + describe(session.ask(request(SharedNames.DUMP)), it -> it.text(SharedNames.TEXT))
            : "");
  }

  /** Java 22 to 24 have a console even when the output is redirected. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    Console console = System.console();
    try {
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }
}
