package io.ebb.agent.command;

import io.ebb.agent.command.attach.CommandFailure;
import io.ebb.agent.command.attach.Session;
import io.ebb.agent.command.attach.Target;
import io.ebb.agent.command.report.MergedReport;
import io.ebb.agent.command.report.Page;
import io.ebb.internal.names.SharedNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "leaks", description = "Reports which sites hold buffers, the growing ones first.")
final class LeaksCommand extends TargetCommand {
  @Option(names = "--json", description = "Prints the whole report as one JSON object.")
  private boolean json;

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description = "Writes a page with charts and a flame graph, which works offline.")
  private @Nullable Path html;

  @Override
  void run(Target target, Session session) {
    if (!json && html == null) {
      out()
          .println(
              describe(
                  session.ask(request(SharedNames.LEAKS)),
                  answer -> answer.text(SharedNames.TEXT)));
      return;
    }
    MergedReport report = new MergedReport(session.ask(request(SharedNames.LEAKS_JSON)));
    if (html != null) {
      String subject = target.program() + ", process " + target.pid();
      write(html, Page.of(report.read(), subject, ZonedDateTime.now(ZoneId.systemDefault())));
    }
    out().println(json ? report.toJson() : "Wrote " + html);
  }

  private static void write(Path file, String page) {
    try {
      Files.writeString(file, page);
    } catch (IOException e) {
      throw new CommandFailure("Can't write the page: " + e, e);
    }
  }
}
