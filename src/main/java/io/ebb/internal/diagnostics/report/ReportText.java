package io.ebb.internal.diagnostics.report;

import static io.ebb.internal.jvm.Quoting.escape;
import static io.ebb.internal.jvm.Quoting.quote;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.Handler;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** A report for people. It shows the first sites only, so that it fits a screen. */
public final class ReportText {
  private static final int FRAMES_SHOWN = 3;
  private static final int FRAMES_LOGGED = 12;

  /** These show however many frames of frameworks lie above them. */
  private static final int APPLICATION_FRAMES_SHOWN = 2;

  private static final int MAX_NAME_LENGTH = 80;
  private static final int REQUESTS_SHOWN = 3;
  private static final int LEAST_PERCENT_SHOWN = 5;

  private ReportText() {}

  public static String of(Findings findings) {
    StringBuilder out = new StringBuilder(Verdict.of(findings)).append('\n');
    appendHeading(out, findings);
    findings.faults().stream()
        .limit(Advice.TOP_SITES)
        .forEach(fault -> out.append("\n\nUsed after release: ").append(FaultText.of(fault)));
    List<Site> shown = Advice.top(findings);
    for (int i = 0; i < shown.size(); i++) {
      out.append("\n\n").append(i + 1).append(". ");
      append(out, shown.get(i), findings.now(), findings.handlersNamed(), FRAMES_SHOWN);
    }
    out.append('\n');
    if (findings.sites().size() > shown.size()) {
      out.append("\nLesser sites left out: ")
          .append(findings.sites().size() - shown.size())
          .append(". The JSON report has them all.");
    }
    if (findings.droppedRecords() > 0) {
      out.append(String.format(Locale.ROOT, "\nDropped records: %,d.", findings.droppedRecords()))
          .append(" The tracker was full, so sites may be missing, too small or wrongly steady.");
    }

    Advice.of(findings).forEach(advice -> out.append("\nNext: ").append(advice));
    return out.toString();
  }

  private static void appendHeading(StringBuilder out, Findings findings) {
    out.append("Ebb leak report");
    if (findings.scope() != null) {
      out.append(" for scope ").append(name(findings.scope()));
    }
    out.append(": ")
        .append(amount(findings.liveBuffers(), findings.liveBytes()))
        .append(" live, tracking ")
        .append(findings.tracking().label());
    if (findings.raisedFor() > 0) {
      out.append(" for another ")
          .append(time(TimeUnit.NANOSECONDS.toSeconds(findings.raisedFor())));
    }
    out.append('.');
    if (findings.growth().isGrowing()) {
      out.append("\nIn all, they are ").append(trend(findings.growth())).append('.');
    }
    findings.secondsToLimit().ifPresent(left -> out.append('\n').append(timeLeft(left)));
  }

  /** One site, for the log. */
  static String of(Site site, long now, boolean handlersNamed) {
    StringBuilder out = new StringBuilder();
    append(out, site, now, handlersNamed, FRAMES_LOGGED);
    return out.append("\nNext: ").append(Advice.of(site)).toString();
  }

  /** The log's line on a site that keeps growing. */
  static String warning(Site site, OptionalLong secondsLeft, long now, boolean handlersNamed) {
    return "Ebb suspects a leak: a site has grown steadily for "
        + time(site.growth().seconds())
        + (secondsLeft.isPresent() ? ". " + timeLeft(secondsLeft.getAsLong()) + "\n" : ".\n")
        + of(site, now, handlersNamed);
  }

  /** One site in one line. */
  public static String summary(Site site) {
    String where = "";
    if (!site.stack().isEmpty()) {
      StackTraceElement frame =
          site.stack().get(Math.max(0, site.spot().stack().applicationFrame()));
      where = (site.spot().grown() ? ", grown at " : ", allocated at ") + escape(frame.toString());
    }
    return amount(site)
        + " "
        + site.proof().label
        + (site.growth().isGrowing() ? ", " + trend(site.growth()) : "")
        + where
        + site.ownHandler()
            .map(
                last ->
                    (site.isQueued() ? ", for the handler " : ", last handler ") + handler(last))
            .orElse("")
        + site.clues().requests().main().map(request -> ", request " + quote(request)).orElse("");
  }

  private static void append(
      StringBuilder out, Site site, long now, boolean handlersNamed, int frames) {
    Site.Oldest oldest = site.oldest();
    out.append(amount(site)).append(' ').append(site.proof().label);
    if (site.growth().trend() != Growth.Course.UNKNOWN) {
      out.append("\n   Trend: ").append(trend(site.growth()));
    }
    double age = Math.max(0, now - oldest.allocatedAt()) / 1e9;
    out.append(String.format(Locale.ROOT, "\n   Age: up to %,.1f s", age));
    if (oldest.scope() != null) {
      out.append(", scope ").append(name(oldest.scope()));
    }
    if (oldest.hint() != null) {
      out.append(", hint ").append(name(oldest.hint()));
    }
    if (oldest.test() != null) {
      out.append(", in the test ").append(escape(oldest.test()));
    }
    // With an unmatched retain, the last handler has done its part.
    if (site.references().unmatched().isEmpty()
        && (site.handler() == null
            || site.isBacklog()
            || site.isQueued()
            || site.ownHandler().isPresent())) {
      out.append(site.isQueued() ? "\n   Waiting for the handler: " : "\n   Last handler: ")
          .append(lastHandler(site, handlersNamed));
    }
    appendClues(out, site);
    out.append(headingOfTheStack(site));
    appendFrames(out, site.spot().stack(), frames);
    if (!site.lastUse().frames().isEmpty()) {
      out.append("\n   Last retained or touched:");
      appendFrames(out, site.lastUse(), frames);
    }
    // Where the request is known, a list of only frameworks' calls adds nothing.
    if (site.clues().requests().main().isEmpty()
        || site.references().lines().stream()
            .anyMatch(line -> CallStack.isApplications(line.frame()))) {
      append(out, site.references());
    }
    pinning(site).ifPresent(sentence -> out.append("\n   ").append(sentence));
  }

  /** Below a line of the application's, bare frames would read as its callers. */
  private static String headingOfTheStack(Site site) {
    if (site.spot().grown()) {
      return "\n   Grown, after an allocation that wasn't sampled:";
    }
    return site.clues().lines().main().isPresent() ? "\n   Allocated:" : "";
  }

  private static void appendClues(StringBuilder out, Site site) {
    Shares<String> requests = site.clues().requests();
    for (String request : requests.ranked().stream().limit(REQUESTS_SHOWN).toList()) {
      long percent = Math.round(100 * requests.shareOf(request));
      if (percent >= LEAST_PERCENT_SHOWN) {
        out.append("\n   Request: ").append(percent).append("% came with ").append(quote(request));
      }
    }
    site.clues()
        .peers()
        .main()
        .filter(peer -> site.isBacklog())
        .ifPresent(peer -> out.append("\n   Peer: ").append(name(peer)));
    site.clues()
        .lines()
        .main()
        .filter(line -> site.references().unmatched().isEmpty()) // That is the line to blame.
        .ifPresent(
            line ->
                out.append("\n   Last used at ")
                    .append(escape(line.toString()))
                    .append("  <- your code"));
  }

  private static String lastHandler(Site site, boolean handlersNamed) {
    if (site.isBacklog()) {
      return "none; they wait to be written to a connection";
    }
    return site.handler() != null ? handler(site.handler()) : whyNoHandler(site, handlersNamed);
  }

  static void append(StringBuilder out, References references) {
    if (references.lines().isEmpty()) {
      return;
    }
    out.append("\n   Retains and releases of ")
        .append(count(references.buffers(), "buffer"))
        .append(':');
    for (References.Line line : references.lines()) {
      out.append(String.format(Locale.ROOT, "\n     %+4d at ", line.count()))
          .append(escape(line.frame().toString()))
          .append(line.unmatched() ? "  <- no release matches this retain" : "");
    }
  }

  static Optional<String> pinning(Site site) {
    return site.references()
        .pinning(site.bytesPerBuffer())
        .map(
            line ->
                "Its slices of "
                    + size(line.longestSlice())
                    + " pin buffers of "
                    + size(site.bytesPerBuffer())
                    + ".");
  }

  static void appendFrames(StringBuilder out, CallStack stack, int top) {
    int applications = 0;
    int skipped = 0;
    for (int i = 0; i < stack.frames().size(); i++) {
      StackTraceElement frame = stack.frames().get(i);
      boolean wanted =
          CallStack.isApplications(frame) && ++applications <= APPLICATION_FRAMES_SHOWN;
      if (i >= top && !wanted) {
        skipped++;
        continue;
      }
      if (skipped > 0) {
        out.append("\n     ... ").append(skipped).append(" in frameworks");
        skipped = 0;
      }
      out.append("\n     at ").append(escape(frame.toString()));
      if (i > 0 && i == stack.applicationFrame()) {
        out.append("  <- your code");
      }
    }
  }

  private static String trend(Growth growth) {
    return switch (growth.trend()) {
      case GROWING -> "growing by " + rate(growth) + " a minute, over " + time(growth.seconds());
      case STEADY -> "steady";
      case DRAINING -> "it fills and drains, as a slow reader that catches up does";
      case UNKNOWN -> "unknown";
    };
  }

  static String rate(Growth growth) {
    return growth.bytesPerSecond() > 0
        ? size(Math.round(60 * growth.bytesPerSecond()))
        : String.format(Locale.ROOT, "%,.1f", 60 * growth.buffersPerSecond());
  }

  private static String timeLeft(long seconds) {
    return "At this rate, direct memory reaches its limit in about " + time(seconds) + ".";
  }

  private static String time(long seconds) {
    if (seconds < 120) {
      return seconds + " s";
    }
    if (seconds < 120 * 60) {
      return seconds / 60 + " minutes";
    }
    return seconds < 48 * 3600 ? seconds / 3600 + " hours" : seconds / (24 * 3600) + " days";
  }

  private static String whyNoHandler(Site site, boolean handlersNamed) {
    if (site.stack().isEmpty()) {
      return "unknown, and so is the stack: these buffers were only counted";
    }
    return handlersNamed
        ? "none; no pipeline passed it on, or only inside a message that ignores touch()"
        : "unknown; pipelines name handlers only while io.netty.leakDetection.level is on";
  }

  private static String handler(Handler handler) {
    return name(handler.name()) + " (" + escape(handler.className()) + ")";
  }

  private static String name(String text) {
    return quote(
        text.length() > MAX_NAME_LENGTH ? text.substring(0, MAX_NAME_LENGTH) + "..." : text);
  }

  static String amount(Site site) {
    String amount =
        switch (site.spot().kind()) {
          case COMPOSITE -> count(site.count(), "composite buffer");
          case UNPOOLED ->
              count(site.count(), "Unpooled direct buffer") + " (" + size(site.bytes()) + ")";
          case DIRECT, HEAP -> amount(site.count(), site.bytes());
        };
    return (site.estimate() ? "An estimated " : "") + amount;
  }

  private static String amount(long buffers, long bytes) {
    return count(buffers, "buffer") + " (" + size(bytes) + ")";
  }

  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  public static String size(long bytes) {
    if (bytes < 1 << 10) {
      return bytes + " B";
    }
    return bytes < 1 << 20
        ? String.format(Locale.ROOT, "%.1f KiB", bytes / 1024.0)
        : String.format(Locale.ROOT, "%,.1f MiB", bytes / 1048576.0);
  }
}
