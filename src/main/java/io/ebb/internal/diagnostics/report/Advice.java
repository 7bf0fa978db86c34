package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.report.FaultSites.FaultSite;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a report tells its reader to do next. */
public final class Advice {
  /** The text shows this many sites, and the advice is about those. */
  static final int TOP_SITES = 3;

  private Advice() {}

  static List<Site> top(Findings findings) {
    return findings.unfolded().stream().limit(TOP_SITES).toList();
  }

  static List<String> of(Findings findings) {
    List<Site> top = top(findings);
    List<String> advice = new ArrayList<>(top.stream().map(Advice::of).distinct().toList());
    if (!findings.faults().isEmpty()) {
      advice.add(0, FaultText.ADVICE);
    }
    if (findings.tracking() == Tracking.ALL
        || (top.isEmpty()
            && findings.liveBuffers() == 0
            && findings.faults().stream().allMatch(FaultSite::isExplained))) {
      return advice;
    }
    String how =
        findings.scope() != null
            ? "run with -Dio.ebb.leakTracking=all."
            : "run `java -jar ebb-agent.jar track "
                + ProcessHandle.current().pid()
                + " all --for 2m` under load, or start with -Dio.ebb.leakTracking=all.";
    if (findings.tracking() == Tracking.OFF) {
      advice.add("Tracking is off, as it is by default in Vert.x. To turn it on, " + how);
    } else if (top.isEmpty()) {
      advice.add("Sampling can miss a slow leak of small buffers. To track them all, " + how);
    } else if (!pointsAtApplication(top.get(0))) {
      advice.add("For the code that last retained these buffers, and for every site, " + how);
    } else {
      advice.add("For exact figures and every site, " + how);
    }
    return advice;
  }

  private static boolean pointsAtApplication(Site site) {
    return site.line().isPresent() || site.lastUse().applicationFrame() >= 0;
  }

  public static String of(Site site) {
    if (site.isQueued()) {
      return "These messages wait for their handler's executor, so don't release them. Stop reading while it is behind, with channel.config().setAutoRead(false), or drop messages before they queue.";
    }
    if (site.isNearlyEmpty()) {
      return "A buffer keeps the capacity of its largest message. Shrink it with capacity(int) after a large one, or replace it. If it is a client library's, reconnect or send smaller values.";
    }
    if (site.references().pinning(site.bytesPerBuffer()).isPresent()) {
      return "Keep a copy of those few bytes, not a retained slice, and release it in the end.";
    }
    if (site.references().unmatched().isPresent()) {
      return "Release what the marked line retains, on every path, or bound what holds it.";
    }
    if (site.isBacklog() && site.involves("io.grpc.")) {
      return "These messages wait for a slow peer. Call onNext() only while the stream's isReady(), and go on in its onReady handler.";
    }
    String ofFramework =
        site.isSuspect() && site.spot().stack().applicationFrame() < 0 ? inAFramework(site) : null;
    if (ofFramework != null) {
      return ofFramework;
    }
    if (site.isBacklog()) {
      return "These buffers wait to be written, so don't release them. Write only while"
          + " channel.isWritable(), and set WRITE_BUFFER_WATER_MARK or close a peer that stalls.";
    }
    return switch (site.proof()) {
      case COLLECTED, LIVE_AT_EXIT ->
          site.ownHandler().isEmpty()
                  && site.line().isPresent()
                  && site.spot().stack().applicationFrame() < 0
              ? "Release the buffer on every path from the marked line, exceptions included."
              : site.ownHandler().isEmpty()
                  ? "Release the buffer on every path from the code that allocates it, exceptions"
                      + " included."
                  : "Release the buffer on every path through its last handler, exceptions included.";
      case OUTLIVED_SCOPE ->
          "Release the buffer before the scope closes, or allocate it outside the scope.";
      case LIVE_IN_SCOPE -> "Close the scope when its work is done. It then logs what is left.";
      case OLD, WAITING -> ofOld(site.growth());
    };
  }

  /** A framework's user never sees a {@code ByteBuf}, and needs its own words. */
  private static @Nullable String inAFramework(Site site) {
    if (site.involves("io.grpc.")) {
      return "gRPC keeps a call's messages until they are read or the call ends. Read each stream to its end, or cancel the call.";
    }
    if (site.involves("com.linecorp.armeria.")) {
      return "Close each pooled HttpData that you take, on every path. Pooled objects come from the aggregate and subscribe calls that ask for them.";
    }
    return site.clues().metReactor() || site.involves("reactor.") ? inReactor(site) : null;
  }

  private static String inReactor(Site site) {
    String dropped =
        "Release each DataBuffer that you take, on every path; DataBufferUtils.write does not. Add doOnDiscard(DataBuffer.class, DataBufferUtils::release) after an operator that may drop some, such as filter or timeout. Subscribe to every body.";
    return site.proof().isProven()
        ? dropped
        : "None has been collected, so they may wait in an operator's queue: give onBackpressureBuffer and its like a bound. "
            + dropped;
  }

  private static String ofOld(Growth growth) {
    return switch (growth.trend()) {
      case GROWING -> "Release a growing site's buffers on every path, or bound what holds them.";
      case STEADY ->
          "A steady site may be a full cache, buffers that grew once and stay, or a leak that has stopped.";
      case DRAINING -> "A site that drains is no leak. If it is too large, apply backpressure.";
      case UNKNOWN ->
          "Check that old buffers are still needed. Ebb logs a site that keeps growing.";
    };
  }
}
