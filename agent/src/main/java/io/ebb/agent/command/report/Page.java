package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.Text.count;
import static io.ebb.agent.command.report.Text.html;
import static io.ebb.agent.command.report.Text.size;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A leak report as one HTML file. It loads nothing, and its only script is the flame graph's. */
public final class Page {
  private static final Pattern BLANK = Pattern.compile("\\{\\{(\\w+)}}");
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss xxx", Locale.ROOT);

  /** The rest are folded away, so that the flame graph stays near. */
  private static final int SITES_UNFOLDED = 5;

  private Page() {}

  public static String of(Report report, String subject, ZonedDateTime time) {
    Map<String, String> parts =
        Map.of(
            "subject", html(subject),
            "time", TIME.format(time),
            "verdict", verdict(report),
            "summary", summary(report),
            "chart", Chart.of(report.history(), report.historyStepMillis()),
            "faults", FaultCards.of(report.faults()),
            "backlogs", BacklogCards.of(report),
            "sites", sites(report),
            "advice", advice(report),
            "flames", Flames.of(report));
    // In one pass, so that a hint that looks like a blank stays as it is.
    return BLANK
        .matcher(template())
        .replaceAll(blank -> Matcher.quoteReplacement(requireNonNull(parts.get(blank.group(1)))));
  }

  private static String verdict(Report report) {
    String own = report.verdict();
    boolean writesPileUp = report.backlogs().stream().anyMatch(it -> it.advice() != null);
    return own == null || (writesPileUp && own.startsWith("No sign"))
        ? headline(report)
        : html(own);
  }

  /** For an older Ebb, and for a backlog that sampling has missed. */
  private static String headline(Report report) {
    long growing = report.sites().stream().filter(Report.Site::isGrowing).count();
    long proven = report.sites().stream().filter(Report.Site::isProven).count();
    long backlogs = report.backlogs().stream().filter(it -> it.advice() != null).count();
    if (!report.faults().isEmpty()) {
      return "Buffers were used after their release";
    }
    if (backlogs > 0) {
      return "Writes pile up behind " + (report.backlogCount() == 1 ? "a slow peer" : "slow peers");
    }
    if (growing > 0) {
      return count(growing, "site") + (growing == 1 ? " is growing" : " are growing");
    }
    if (proven > 0) {
      return count(proven, "site") + (proven == 1 ? " has leaked" : " have leaked");
    }
    if (report.sites().stream().anyMatch(site -> site.trend().equals("UNKNOWN"))) {
      return "Some buffers are old, with no trend yet";
    }
    return report.tracking().equals("off") ? "Tracking is off" : "No site shows growth";
  }

  private static String summary(Report report) {
    Double seconds = report.secondsToLimit();
    return "<p>%s live in %s. Tracking: %s.</p>"
            .formatted(
                size(report.liveBytes()),
                count(report.liveBuffers(), "buffer"),
                html(report.tracking()))
        + (seconds == null
            ? ""
            : "<p class=\"alarm\">At this rate the limit is " + Text.time(seconds) + " away.</p>")
        + (report.droppedRecords() == 0
            ? ""
            : "<p>The tracker was full and dropped %s, so sites may be missing or too small.</p>"
                .formatted(count(report.droppedRecords(), "record")));
  }

  private static String sites(Report report) {
    List<Report.Site> sites = report.sites();
    if (sites.isEmpty()) {
      return "<p class=\"none\">No site holds old or leaked buffers.</p>";
    }
    boolean several = sites.stream().map(Report.Site::allocator).distinct().count() > 1;
    long unfolded =
        Math.min(SITES_UNFOLDED, sites.stream().takeWhile(site -> !site.folded()).count());
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < sites.size(); i++) {
      if (i == unfolded) {
        out.append(
            "<details><summary>"
                + count(sites.size() - i, unfolded == 0 ? "small site" : "more site")
                + "</summary>");
      }
      out.append(SiteCard.of(i + 1, sites.get(i), report.historyStepMillis(), several));
    }
    return out.append(sites.size() > unfolded ? "</details>" : "").toString();
  }

  private static String advice(Report report) {
    StringBuilder out = new StringBuilder();
    report.advice().forEach(sentence -> out.append("<li>" + html(sentence) + "</li>"));
    return out.isEmpty() ? "" : "<h2>Next</h2><ul>" + out + "</ul>";
  }

  private static String template() {
    try (InputStream page = requireNonNull(Page.class.getResourceAsStream("page.html"))) {
      return new String(page.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
