package io.ebb.agent.command;

import io.ebb.agent.command.attach.Session;
import io.ebb.agent.command.attach.Target;
import io.ebb.internal.names.SharedNames;
import java.time.Duration;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "track", description = "Raises the tracking level for a while, with no restart.")
final class TrackCommand extends TargetCommand {
  enum Level {
    SAMPLED,
    ALL
  }

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "LEVEL",
      description = "sampled or all. The default is all.")
  private Level level = Level.ALL;

  @Option(
      names = "--for",
      paramLabel = "TIME",
      description = "How long, such as 30s or 1h. The default is 2m.")
  private Duration time = Duration.ofMinutes(2);

  @Override
  void run(Target target, Session session) {
    Map<String, String> request =
        Map.of(
            SharedNames.REQUEST,
            SharedNames.TRACK,
            SharedNames.LEVEL,
            level.name(),
            SharedNames.MILLIS,
            "" + time.toMillis());
    out().println(describe(session.ask(request), answer -> answer.text(SharedNames.TEXT)));
  }
}
