package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.SiteCard.code;
import static io.ebb.agent.command.report.SiteCard.stack;
import static io.ebb.agent.command.report.Text.count;
import static io.ebb.agent.command.report.Text.html;
import static io.ebb.agent.command.report.Text.size;
import static java.util.stream.Collectors.joining;

/** The page's section on the connections that hold the most unwritten bytes. */
final class BacklogCards {
  private BacklogCards() {}

  static String of(Report report) {
    if (report.backlogs().isEmpty()) {
      return "";
    }
    String total =
        size(report.backlogBytes()) + " in " + count(report.backlogCount(), "connection") + ".";
    String cards = report.backlogs().stream().map(BacklogCards::card).collect(joining());
    boolean harmless = report.backlogs().stream().allMatch(backlog -> backlog.advice() == null);
    return "<h2>Unwritten bytes</h2>"
        + (harmless
            ? "<details><summary>" + total + "</summary>" + cards + "</details>"
            : "<p class=\"note\">" + total + "</p>" + cards);
  }

  private static String card(Report.Backlog backlog) {
    Long unwritable = backlog.unwritableMillis();
    String advice = backlog.advice();
    return "<article class=\"site%s\"><div class=\"facts\">"
            .formatted(advice == null ? "" : " wrong")
        + "<h3>%s for %s%s <span class=\"trend\">%s</span></h3><dl>"
            .formatted(
                size(backlog.bytes()),
                backlog.http2Stream() ? "an HTTP/2 stream to " : "",
                html(backlog.remoteAddress()),
                unwritable == null
                    ? "still writable"
                    : "unwritable for " + Text.time(unwritable / 1000.0))
        + code("Local address", backlog.localAddress())
        + "<dt>High water mark</dt><dd>%s</dd>".formatted(size(backlog.highWaterMark()))
        + code("Line", backlog.line())
        + (advice == null ? "" : "<dt>Next</dt><dd>" + html(advice) + "</dd>")
        + "</dl></div>"
        + stack("Stack of a sampled allocation", backlog.allocatedAt(), -1)
        + stack("Stack of a write", backlog.writtenAt(), -1)
        + "</article>\n";
  }
}
