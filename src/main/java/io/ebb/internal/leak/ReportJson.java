package io.ebb.internal.leak;

import static java.util.stream.Collectors.joining;

import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A report for programs. Its names are part of the public API. */
public final class ReportJson {
  private ReportJson() {}

  public static String of(Findings findings) {
    return "{\"scope\":"
        + text(findings.scope())
        + (",\"tracking\":" + text(findings.tracking().name().toLowerCase(Locale.ROOT)))
        + (",\"liveBuffers\":" + findings.liveBuffers())
        + (",\"liveBytes\":" + findings.liveBytes())
        + (",\"droppedRecords\":" + findings.droppedRecords())
        + ",\"sites\":"
        + findings.sites().stream().map(site -> of(site, findings)).collect(joining(",", "[", "]"))
        + "}";
  }

  private static String of(Site site, Findings findings) {
    Handler handler = site.handler();
    return "{\"evidence\":"
        + text(site.proof().name())
        + (",\"count\":" + site.count())
        + (",\"bytes\":" + site.bytes())
        + (",\"estimate\":" + site.estimate())
        + (",\"ageMillis\":" + TimeUnit.NANOSECONDS.toMillis(findings.ageOf(site)))
        + (",\"handlerName\":" + text(handler == null ? null : handler.name()))
        + (",\"handlerClass\":" + text(handler == null ? null : handler.className()))
        + (",\"hint\":" + text(site.hint()))
        + (",\"scope\":" + text(site.scope()))
        + ",\"stack\":"
        + site.stack().stream().map(frame -> text(frame.toString())).collect(joining(",", "[", "]"))
        + "}";
  }

  private static String text(@Nullable String text) {
    return text == null ? "null" : Quoting.quote(text);
  }
}
