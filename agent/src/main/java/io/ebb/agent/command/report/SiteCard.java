package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.Text.count;
import static io.ebb.agent.command.report.Text.html;
import static io.ebb.agent.command.report.Text.size;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One site on the page: who holds how much, its chart, and its stacks. */
final class SiteCard {
  private SiteCard() {}

  static String of(int rank, Report.Site site, long stepMillis, boolean nameAllocator) {
    String handler =
        site.handlerName() == null || Boolean.FALSE.equals(site.ownHandler())
            ? null
            : site.handlerName() + " (" + site.handlerClass() + ")";
    String first = site.stack().isEmpty() ? null : site.stack().get(0);
    String own = site.ownFrame();
    return "<article class=\"site%s\"><div class=\"facts\">"
            .formatted(site.isGrowing() ? " growing" : "")
        + "<h3>%s. %s <span class=\"trend\">%s</span></h3>"
            .formatted(rank, amount(site), trend(site))
        + "<dl>"
        + code("Last handler", handler)
        + code("Your code", own)
        + requests(site.requests())
        + code("Peer", site.peer())
        + code(
            site.grown() ? "Grown at" : "Allocated at",
            first != null && first.equals(own) ? null : first)
        + code("Hint", site.hint())
        + code("Scope", site.scope())
        + code("Allocator", nameAllocator ? site.allocator() : null)
        + "<dt>Evidence</dt><dd>%s; the oldest is %s old</dd>"
            .formatted(evidence(site), Text.time(site.ageMillis() / 1000.0))
        + (site.pinning() == null ? "" : "<dt>Pinning</dt><dd>" + html(site.pinning()) + "</dd>")
        + references(site.references())
        + (site.advice() == null || site.folded()
            ? ""
            : "<dt>Next</dt><dd>" + html(site.advice()) + "</dd>")
        + "</dl></div>"
        + Chart.of(site.history(), stepMillis)
        + stack("Stack", site.stack(), site.folded() ? -1 : site.applicationFrame())
        + stack("Last retain or touch", site.lastUse(), -1)
        + "</article>\n";
  }

  private static String requests(@Nullable List<Report.Request> requests) {
    return requests == null
        ? ""
        : requests.stream()
            .limit(3)
            .map(it -> code("Request, " + Math.round(100 * it.share()) + "%", it.request()))
            .collect(Collectors.joining());
  }

  private static String amount(Report.Site site) {
    String buffers = count(site.count(), html(site.kind()) + " buffer");
    return (site.estimate() ? "About " : "")
        + (site.bytes() == 0 ? buffers : size(site.bytes()) + " in " + buffers);
  }

  private static String trend(Report.Site site) {
    return switch (site.trend()) {
      case "GROWING" ->
          site.bytesPerSecond() > 0
              ? "growing by " + size(Math.round(60 * site.bytesPerSecond())) + " a minute"
              : "growing by "
                  + count(Math.round(60 * site.buffersPerSecond()), "buffer")
                  + " a minute";
      case "UNKNOWN" -> "no trend yet";
      default -> html(site.trend().toLowerCase(Locale.ROOT));
    };
  }

  private static String evidence(Report.Site site) {
    return switch (site.evidence()) {
      case "COLLECTED" -> "Collected without a release: a leak";
      case "OUTLIVED_SCOPE" -> "Live although its scope has closed";
      case "OLD" -> "Neither released nor collected";
      default -> html(site.evidence());
    };
  }

  private static String references(@Nullable List<Report.Reference> references) {
    StringBuilder out = new StringBuilder();
    for (Report.Reference calls : references == null ? List.<Report.Reference>of() : references) {
      out.append(
          "<dt>%s</dt><dd><code>%s</code>%s</dd>"
              .formatted(
                  count(calls.count(), html(calls.call())),
                  calls.line() == null ? "unknown" : html(calls.line()),
                  calls.unmatched() ? " <span class=\"alarm\">has no partner</span>" : ""));
    }
    return out.toString();
  }

  static String code(String name, @Nullable String value) {
    if (value == null) {
      return "";
    }
    // A long frame breaks before its file's name, and not inside it.
    return "<dt>%s</dt><dd><code>%s</code></dd>"
        .formatted(name, html(value).replace("(", "<wbr>("));
  }

  static String stack(String title, @Nullable List<String> frames, int marked) {
    if (frames == null || frames.isEmpty()) {
      return "";
    }
    StringBuilder out = new StringBuilder("<details><summary>" + title + "</summary><pre>");
    for (int i = 0; i < frames.size(); i++) {
      String frame = html(frames.get(i));
      out.append(i == marked ? "<mark>" + frame + "</mark>" : frame).append('\n');
    }
    return out.append("</pre></details>").toString();
  }
}
