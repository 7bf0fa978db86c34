package io.ebb.agent.command.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of a leak report's JSON that the page shows. docs/leaks.md explains them. */
public record Report(
    String tracking,
    long liveBuffers,
    long liveBytes,
    long droppedRecords,
    List<Site> sites,
    long historyStepMillis,
    List<Long> history,
    @Nullable Double secondsToLimit,
    List<String> advice,
    List<LiveStack> liveStacks) {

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
      @Nullable String allocator) {

    boolean isGrowing() {
      return trend.equals("GROWING");
    }

    boolean isProven() {
      return evidence.equals("COLLECTED") || evidence.equals("OUTLIVED_SCOPE");
    }

    /** The first frame that is no framework's. */
    @Nullable String ownFrame() {
      return applicationFrame >= 0 && applicationFrame < stack.size()
          ? stack.get(applicationFrame)
          : null;
    }
  }

  record LiveStack(long bytes, List<String> stack) {}
}
