package io.ebb.agent.command.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of a leak report's JSON that the page shows. docs/command.md explains them. */
public record Report(
    @Nullable String verdict,
    String tracking,
    long liveBuffers,
    long liveBytes,
    long droppedRecords,
    List<Site> sites,
    long historyStepMillis,
    List<Long> history,
    @Nullable Double secondsToLimit,
    List<String> advice,
    List<LiveStack> liveStacks,
    List<Fault> faults,
    List<Backlog> backlogs,
    long backlogCount,
    long backlogBytes) {

  record Site(
      String evidence,
      long count,
      long bytes,
      boolean estimate,
      long ageMillis,
      @Nullable String handlerName,
      @Nullable String handlerClass,
      @Nullable String hint,
      @Nullable String scope,
      List<String> stack,
      String trend,
      double bytesPerSecond,
      double buffersPerSecond,
      List<Long> history,
      String kind,
      boolean grown,
      int applicationFrame,
      List<String> lastUse,
      @Nullable List<Reference> references,
      @Nullable String pinning,
      @Nullable String allocator,
      @Nullable String line,
      @Nullable List<Request> requests,
      @Nullable String peer,
      @Nullable Boolean ownHandler,
      boolean folded,
      @Nullable String advice) {

    boolean isGrowing() {
      return trend.equals("GROWING");
    }

    boolean isProven() {
      return evidence.equals("COLLECTED") || evidence.equals("OUTLIVED_SCOPE");
    }

    /** The line to look at. An older Ebb gives only the first frame that is no framework's. */
    @Nullable String ownFrame() {
      if (folded || line != null) {
        return folded ? null : line;
      }
      return applicationFrame >= 0 && applicationFrame < stack.size()
          ? stack.get(applicationFrame)
          : null;
    }
  }

  record Request(String request, double share) {}

  record Reference(String call, @Nullable String line, long count, boolean unmatched) {}

  record Fault(
      long count,
      String error,
      @Nullable String thread,
      List<String> usedAt,
      @Nullable List<String> allocatedAt,
      @Nullable List<String> releasedAt,
      @Nullable String releasedBy,
      @Nullable String releasedInHandler,
      @Nullable Double secondsBetween) {}

  record Backlog(
      String remoteAddress,
      String localAddress,
      boolean http2Stream,
      long bytes,
      long highWaterMark,
      @Nullable Long unwritableMillis,
      List<String> allocatedAt,
      List<String> writtenAt,
      @Nullable String line,
      @Nullable String advice) {}

  record LiveStack(long bytes, @Nullable List<Request> requests, List<String> stack) {}
}
