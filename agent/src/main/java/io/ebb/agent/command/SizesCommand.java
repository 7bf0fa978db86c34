package io.ebb.agent.command;

import io.ebb.agent.command.attach.Answer;
import io.ebb.agent.command.attach.CommandFailure;
import io.ebb.agent.command.attach.Session;
import io.ebb.agent.command.attach.Target;
import io.ebb.internal.names.SharedNames;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;

@Command(
    name = "sizes",
    description = "Prints the size,count histogram that the benchmark's traffic command reads.")
final class SizesCommand extends TargetCommand {
  @Override
  void run(Target target, Session session) {
    Map<Long, Long> counts = new TreeMap<>();
    for (Answer answer : session.ask(request(SharedNames.SIZES))) {
      for (String row : answer.text(SharedNames.CSV).lines().skip(1).toList()) {
        String[] cells = row.split(",", 2);
        counts.merge(Long.valueOf(cells[0]), Long.valueOf(cells[1]), Long::sum);
      }
    }
    if (counts.isEmpty()) {
      throw new CommandFailure(
          "No buffer has been sampled yet. Under load, run: java -jar ebb-agent.jar track "
              + target.pid()
              + " all --for 1m");
    }
    out().println("size,count");
    counts.forEach((size, count) -> out().println(size + "," + count));
  }
}
