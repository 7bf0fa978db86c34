package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.report.FaultSites.FaultSite;
import java.util.List;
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
    LiveStacks liveStacks,
    long droppedRecords,
    Tracking tracking,
    long raisedFor,
    boolean handlersNamed,
    long now) {

  // Sampling finds a few old buffers in any healthy server, most of them the frameworks'.
  private static final long SMALL_FOR_A_FRAMEWORK = 8 << 20;
  private static final long SMALL_FOR_THE_APPLICATION = 1 << 20;

  /** With fewer points, a site has had no time to show a trend. */
  private static final int POINTS_OF_A_TREND = 3;

  boolean isFolded(Site site) {
    boolean frameworks = site.line().isEmpty() && site.ownHandler().isEmpty();
    boolean watched = site.growth().history().length() >= POINTS_OF_A_TREND;
    boolean small =
        frameworks
            ? site.bytes() < SMALL_FOR_A_FRAMEWORK
            : (watched && site.bytes() < SMALL_FOR_THE_APPLICATION);
    boolean mayExplainGrowth = growth.isGrowing() && sites.stream().noneMatch(Site::isHarmful);
    return small
        && site.proof() == Proof.OLD
        && site.estimate()
        && !site.isHarmful()
        && !mayExplainGrowth;
  }

  List<Site> unfolded() {
    return sites.stream().filter(site -> !isFolded(site)).toList();
  }

  public long ageOf(Site site) {
    return Math.max(0, now - site.oldest().allocatedAt());
  }
}
