package io.ebb.internal.leak;

import static io.ebb.internal.leak.Quoting.escape;
import static io.ebb.internal.leak.Quoting.quote;

import java.util.List;
import java.util.Locale;

/** A report for people. It shows the largest sites only, so that it fits a screen. */
public final class ReportText {
  private static final int SITES_SHOWN = 3;
  private static final int FRAMES_SHOWN = 4;
  private static final int FRAMES_LOGGED = 12;
  private static final int MAX_NAME_LENGTH = 80;

  private ReportText() {}

  public static String of(Findings findings) {
    StringBuilder out = new StringBuilder("Ebb leak report");
    if (findings.scope() != null) {
      out.append(" for scope ").append(name(findings.scope()));
    }
    out.append(": ")
        .append(amount(findings.liveBuffers(), findings.liveBytes()))
        .append(" live, tracking ")
        .append(findings.tracking().name().toLowerCase(Locale.ROOT))
        .append('.');
    List<Site> sites = findings.sites();
    List<Site> shown = sites.subList(0, Math.min(SITES_SHOWN, sites.size()));
    for (int i = 0; i < shown.size(); i++) {
      out.append("\n\n").append(i + 1).append(". ");
      append(out, shown.get(i), findings.now(), findings.handlersNamed(), FRAMES_SHOWN);
    }
    out.append('\n');
    if (sites.size() > shown.size()) {
      out.append("\nSmaller sites left out: ")
          .append(sites.size() - shown.size())
          .append(". See sites() or toJson().");
    }
    if (findings.droppedRecords() > 0) {
      out.append(String.format(Locale.ROOT, "\nDropped records: %,d.", findings.droppedRecords()))
          .append(" The tracker was full, so sites may be missing or too small.");
    }
    appendAdvice(out, findings, shown);
    return out.toString();
  }

  /** One site, for the log. */
  static String of(Site site, long now, boolean handlersNamed) {
    StringBuilder out = new StringBuilder();
    append(out, site, now, handlersNamed, FRAMES_LOGGED);
    return out.append("\nNext: ").append(site.proof().advice).toString();
  }

  /** One site in one line. */
  public static String summary(Site site) {
    return amount(site)
        + " "
        + site.proof().label
        + (site.stack().isEmpty() ? "" : ", allocated at " + escape(site.stack().get(0).toString()))
        + (site.handler() == null ? "" : ", last handler " + handler(site.handler()));
  }

  private static void append(
      StringBuilder out, Site site, long now, boolean handlersNamed, int frames) {
    double age = Math.max(0, now - site.allocatedAt()) / 1e9;
    out.append(amount(site)).append(' ').append(site.proof().label);
    out.append(String.format(Locale.ROOT, "\n   Age: up to %,.1f s", age));
    if (site.scope() != null) {
      out.append(", scope ").append(name(site.scope()));
    }
    if (site.hint() != null) {
      out.append(", hint ").append(name(site.hint()));
    }
    out.append("\n   Last handler: ")
        .append(
            site.handler() != null ? handler(site.handler()) : whyNoHandler(site, handlersNamed));
    site.stack().stream()
        .limit(frames)
        .forEach(frame -> out.append("\n     at ").append(escape(frame.toString())));
  }

  static String whyNoHandler(Site site, boolean handlersNamed) {
    if (site.stack().isEmpty()) {
      return "unknown, and so is the stack: these buffers were counted but not tracked";
    }
    return handlersNamed
        ? "none; no pipeline passed it on, or only inside a message that ignores touch()"
        : "unknown; pipelines name handlers only while io.netty.leakDetection.level is on";
  }

  private static void appendAdvice(StringBuilder out, Findings findings, List<Site> shown) {
    if (shown.isEmpty()) {
      out.append(
          findings.tracking() == Tracking.OFF && findings.liveBuffers() > 0
              ? "\nNo sites, because tracking is off. Next: run with -Dio.ebb.leakTracking=sampled."
              : "\nNo sign of a leak.");
      return;
    }
    shown.stream()
        .map(site -> site.proof().advice)
        .distinct()
        .forEach(advice -> out.append("\nNext: ").append(advice));
    if (shown.stream().anyMatch(site -> site.estimate() || site.stack().isEmpty())) {
      out.append("\nFor exact figures and every site, run with -Dio.ebb.leakTracking=all.");
    }
  }

  private static String handler(Handler handler) {
    return name(handler.name()) + " (" + escape(handler.className()) + ")";
  }

  private static String name(String text) {
    return quote(
        text.length() > MAX_NAME_LENGTH ? text.substring(0, MAX_NAME_LENGTH) + "..." : text);
  }

  private static String amount(Site site) {
    return (site.estimate() ? "An estimated " : "") + amount(site.count(), site.bytes());
  }

  private static String amount(long buffers, long bytes) {
    String noun = buffers == 1 ? "buffer" : "buffers";
    return String.format(Locale.ROOT, "%,d %s (%s)", buffers, noun, size(bytes));
  }

  private static String size(long bytes) {
    if (bytes < 1 << 10) {
      return bytes + " B";
    }
    return bytes < 1 << 20
        ? String.format(Locale.ROOT, "%.1f KiB", bytes / 1024.0)
        : String.format(Locale.ROOT, "%,.1f MiB", bytes / 1048576.0);
  }
}
