package io.ebb.agent.command;

import static io.ebb.agent.command.report.Text.size;

import io.ebb.agent.command.attach.Answer;
import io.ebb.agent.command.attach.Session;
import io.ebb.agent.command.attach.Target;
import io.ebb.internal.names.SharedNames;
import picocli.CommandLine.Command;

@Command(name = "trim", description = "Gives every empty page back now.")
final class TrimCommand extends TargetCommand {
  @Override
  void run(Target target, Session session) {
    out().println(describe(session.ask(request(SharedNames.TRIM)), TrimCommand::outcome));
  }

  private static String outcome(Answer answer) {
    return "Gave back %s. Ebb now holds %s, for %s of live buffers."
        .formatted(
            size(answer.number(SharedNames.GIVEN_BACK_BYTES)),
            size(answer.number(SharedNames.HELD_BYTES)),
            size(answer.number(SharedNames.LIVE_BYTES)));
  }
}
