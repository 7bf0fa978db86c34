package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.report.FaultSites.FaultSite;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A leak report's contents, at one moment.
 *
 * @param scope null in a report on the whole allocator
 * @param sites likeliest leak first
 * @param faults the uses of released buffers, the most frequent first
 * @param growth of all live buffers together
 * @param secondsToLimit empty unless direct memory is growing
 * @param liveStacks every tracked buffer, suspect or not, by its whole stack
 * @param raisedFor the nanoseconds for which the tracking level stays raised
 * @param handlersNamed whether Netty's pipelines tell buffers who handles them
 */
public record Findings(
    @Nullable String scope,
    List<Site> sites,
    List<FaultSite> faults,
    long liveBuffers,
    long liveBytes,
    Growth growth,
    OptionalLong secondsToLimit,
    Map<CallStack, Amount> liveStacks,
    long droppedRecords,
    Tracking tracking,
    long raisedFor,
    boolean handlersNamed,
    long now) {

  public long ageOf(Site site) {
    return Math.max(0, now - site.oldest().allocatedAt());
  }
}
