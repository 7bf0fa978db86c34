package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.SiteCard.code;
import static io.ebb.agent.command.report.SiteCard.stack;
import static io.ebb.agent.command.report.Text.count;
import static io.ebb.agent.command.report.Text.html;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The page's section on reference-count faults: who released a buffer, and who used it then. */
final class FaultCards {
  private FaultCards() {}

  static String of(List<Report.Fault> faults) {
    return faults.isEmpty()
        ? ""
        : "<h2>Reference-count faults</h2>"
            + faults.stream().map(FaultCards::card).collect(joining());
  }

  private static String card(Report.Fault fault) {
    Double seconds = fault.secondsBetween();
    return "<article class=\"site wrong\"><div class=\"facts\">"
        + "<h3>%s <span class=\"trend\">%s</span></h3><dl>"
            .formatted(html(fault.error()), count(fault.count(), "time"))
        + code("Released at", line(fault.releasedAt()))
        + code("In handler", fault.releasedInHandler())
        + code("Released by", fault.releasedBy())
        + code("Then used at", line(fault.usedAt()))
        + code("Used by", fault.thread())
        + (seconds == null
            ? ""
            : String.format(Locale.ROOT, "<dt>In between</dt><dd>%,.3f s</dd>", seconds))
        + code("Allocated at", line(fault.allocatedAt()))
        + "</dl></div>"
        + stack("Stack of the release", fault.releasedAt(), -1)
        + stack("Stack of the use", fault.usedAt(), -1)
        + stack("Stack of the allocation", fault.allocatedAt(), -1)
        + "</article>\n";
  }

  /** The first frame outside Netty and the JDK, or else the first of all. */
  private static @Nullable String line(@Nullable List<String> frames) {
    return frames == null || frames.isEmpty()
        ? null
        : frames.stream()
            .filter(frame -> !frame.contains("io.netty.") && !frame.startsWith("java."))
            .findFirst()
            .orElse(frames.get(0));
  }
}
