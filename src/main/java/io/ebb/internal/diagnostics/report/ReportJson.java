package io.ebb.internal.diagnostics.report;

import static java.util.stream.Collectors.joining;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.Faults.Fault;
import io.ebb.internal.diagnostics.leak.Handler;
import io.ebb.internal.diagnostics.leak.ReferenceLog;
import io.ebb.internal.diagnostics.leak.ReferenceLog.Release;
import io.ebb.internal.diagnostics.report.FaultSites.FaultSite;
import io.ebb.internal.jvm.Quoting;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A report for programs. Its names are part of the public API. */
public final class ReportJson {
  /** Deep stacks are tens of kilobytes each. The smaller ones beyond this are added up as one. */
  private static final int MAX_LIVE_STACKS = 1024;

  /** Stacks have most of their frames in common. */
  private final Map<StackTraceElement, String> quotedFrames = new HashMap<>();

  private ReportJson() {}

  public static String of(Findings findings) {
    return new ReportJson().report(findings);
  }

  private String report(Findings findings) {
    OptionalLong toLimit = findings.secondsToLimit();
    return "{\"scope\":"
        + text(findings.scope())
        + (",\"tracking\":" + text(findings.tracking().label()))
        + (",\"liveBuffers\":" + findings.liveBuffers())
        + (",\"liveBytes\":" + findings.liveBytes())
        + (",\"droppedRecords\":" + findings.droppedRecords())
        + (",\"sites\":" + array(findings.sites().stream().map(site -> site(site, findings))))
        + (",\"historyStepMillis\":" + TimeUnit.NANOSECONDS.toMillis(Series.STEP))
        + (",\"history\":" + history(findings.growth()))
        + (",\"secondsToLimit\":" + (toLimit.isPresent() ? toLimit.getAsLong() : "null"))
        + (",\"raisedForMillis\":" + TimeUnit.NANOSECONDS.toMillis(findings.raisedFor()))
        + (",\"handlersNamed\":" + findings.handlersNamed())
        + (",\"advice\":" + array(Advice.of(findings).stream().map(ReportJson::text)))
        + (",\"faults\":" + array(findings.faults().stream().map(this::fault)))
        + (",\"verdict\":" + text(Verdict.of(findings)))
        + (",\"liveStacks\":"
            + array(findings.liveStacks().largest(MAX_LIVE_STACKS).stream().map(this::liveStack)))
        + "}";
  }

  private String site(Site site, Findings findings) {
    Handler handler = site.handler();
    Growth growth = site.growth();
    return "{\"evidence\":"
        + text(site.proof().name())
        + (",\"count\":" + site.count())
        + (",\"bytes\":" + site.bytes())
        + (",\"estimate\":" + site.estimate())
        + (",\"ageMillis\":" + TimeUnit.NANOSECONDS.toMillis(findings.ageOf(site)))
        + (",\"handlerName\":" + text(handler == null ? null : handler.name()))
        + (",\"handlerClass\":" + text(handler == null ? null : handler.className()))
        + (",\"hint\":" + text(site.oldest().hint()))
        + (",\"scope\":" + text(site.oldest().scope()))
        + (",\"stack\":" + frames(site.spot().stack()))
        + (",\"trend\":" + text(growth.trend().name()))
        + (",\"bytesPerSecond\":" + decimal(growth.bytesPerSecond()))
        + (",\"buffersPerSecond\":" + decimal(growth.buffersPerSecond()))
        + (",\"history\":" + history(growth))
        + (",\"kind\":" + text(site.spot().kind().name().toLowerCase(Locale.ROOT)))
        + (",\"grown\":" + site.spot().grown())
        + (",\"applicationFrame\":" + site.spot().stack().applicationFrame())
        + (",\"references\":" + array(site.references().lines().stream().map(ReportJson::line)))
        + (",\"pinning\":" + text(ReportText.pinning(site).orElse(null)))
        + (",\"backlog\":" + site.isBacklog())
        + (",\"line\":" + text(site.line().map(StackTraceElement::toString).orElse(null)))
        + (",\"requests\":" + requests(site.clues().requests()))
        + (",\"peer\":" + text(site.clues().peers().main().orElse(null)))
        + (",\"ownHandler\":" + site.ownHandler().isPresent())
        + (",\"folded\":" + findings.isFolded(site))
        + (",\"advice\":" + text(Advice.of(site)))
        + (",\"lastUse\":" + frames(site.lastUse()))
        + "}";
  }

  private static String requests(Shares<String> requests) {
    return array(
        requests.ranked().stream()
            .map(
                name ->
                    "{\"request\":"
                        + text(name)
                        + ",\"share\":"
                        + decimal(requests.shareOf(name))
                        + "}"));
  }

  private static String line(References.Line line) {
    return "{\"call\":"
        + text(line.retains() ? "retain" : "release")
        + (",\"line\":" + text(line.frame().toString()))
        + (",\"count\":" + Math.abs(line.count()))
        + (",\"unmatched\":" + line.unmatched())
        + "}";
  }

  private String fault(FaultSite site) {
    Fault fault = site.example();
    ReferenceLog log = fault.log();
    Release release = fault.release();
    Handler handler = release == null ? null : release.handler();
    return "{\"count\":"
        + site.count()
        + (",\"error\":" + text(fault.error()))
        + (",\"thread\":" + text(fault.thread()))
        + (",\"usedAt\":" + frames(site.usedAt()))
        + (",\"allocatedAt\":"
            + frames(log == null ? CallStack.NONE : log.allocation().read().site()))
        + (",\"releasedAt\":"
            + frames(release == null ? CallStack.NONE : release.trace().read().site()))
        + (",\"releasedBy\":" + text(release == null ? null : release.thread()))
        + (",\"releasedInHandler\":" + text(handler == null ? null : handler.name()))
        + (",\"secondsBetween\":"
            + (release == null ? "null" : decimal((fault.at() - release.at()) / 1e9)))
        + "}";
  }

  private String liveStack(LiveStacks.Row row) {
    return "{\"count\":"
        + Math.round(row.amount().buffers())
        + (",\"bytes\":" + Math.round(row.amount().bytes()))
        + (",\"stack\":" + frames(row.stack()))
        + (",\"requests\":" + requests(row.requests()))
        + "}";
  }

  private String frames(CallStack stack) {
    return array(
        stack.frames().stream()
            .map(frame -> quotedFrames.computeIfAbsent(frame, first -> text(first.toString()))));
  }

  private static String history(Growth growth) {
    return array(growth.history().points().mapToObj(Long::toString));
  }

  private static String array(Stream<String> values) {
    return values.collect(joining(",", "[", "]"));
  }

  private static String decimal(double value) {
    return String.format(Locale.ROOT, "%.3f", value);
  }

  private static String text(@Nullable String text) {
    return text == null ? "null" : Quoting.quote(text);
  }
}
