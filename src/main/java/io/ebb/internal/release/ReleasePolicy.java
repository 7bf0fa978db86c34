package io.ebb.internal.release;

import io.ebb.internal.page.EmptyBytes;
import java.util.concurrent.TimeUnit;

/**
 * Decides how many of a pool's empty bytes stay resident. It is pure: times and byte counts go in.
 * Only the releaser's passes call it.
 *
 * <p>It keeps the larger of two amounts: what has been empty for less than the delay, and what the
 * next wave will need. Both stay under the <b>ceiling</b>, which follows the peak of the live bytes
 * in the last 90 s. A delay that the user chose has neither waves nor a ceiling.
 */
final class ReleasePolicy {
  /** The longest time between two passes, which also look for leaks and dead threads. */
  static final long MAX_PAUSE = TimeUnit.SECONDS.toNanos(1);

  /** How far a woken releaser gets ahead of a burst, so that it isn't woken for every page. */
  static final long LEAD = 4L << 20;

  // The README's promise, less what the gauge may miss between two readings.
  private static final double CEILING_OVER_PEAK = 1.15;
  private static final long CEILING_SLACK = 15L << 20;

  /** What a wave's caches may hold, unless it is a small one. */
  private static final long CACHED_BY_A_WAVE = 4L << 20;

  private static final long HURRY_ABOVE_BYTES = 64L << 20;
  private static final int HURRY = 4;
  private static final long SLACK_PER_CACHE = 8L << 20;
  private static final int PASSES_PER_DELAY = 4;
  private static final long MIN_PAUSE = TimeUnit.MILLISECONDS.toNanos(5);

  /**
   * A pool as a pass finds it.
   *
   * @param woken whether new pages were being used so fast that the pass came early
   * @param keepsWaves false while the container is short of memory
   */
  record Load(long now, long liveBytes, long heldBytes, boolean woken, boolean keepsWaves) {}

  /**
   * What is to stay.
   *
   * @param emptyBytes the newest so many of the empty bytes
   * @param forWaves the part of that which has outstayed the delay
   * @param mostHeldBytes how far held bytes may grow before this has to be decided again
   */
  record Keep(long emptyBytes, long forWaves, long mostHeldBytes) {}

  private final DemandHistory history = new DemandHistory();
  private final long delay;
  private final boolean followsDemand;
  private final boolean paged;
  private final boolean hasCeiling;
  private boolean hurried;

  /**
   * Creates a policy with no history.
   *
   * @param paged false if only whole chunks go back
   * @param arrays whether those are arrays. The JDK's direct buffers have no ceiling, since a
   *     dropped one may wait long for the collector
   */
  ReleasePolicy(ReleaseDelay delay, boolean paged, boolean arrays) {
    this.delay = delay.time().toNanos();
    this.followsDemand = delay.followsDemand();
    this.paged = paged;
    this.hasCeiling = followsDemand && (paged || arrays);
  }

  /** Notes the most live bytes since the last call. */
  void recordDemand(long now, long liveBytes) {
    history.record(now, liveBytes);
  }

  void forgetDemand() {
    history.clear();
  }

  /**
   * Whether the load turns over all the spare memory, and that is modest. Its edges would still go
   * empty now and then, and giving those back would only buy page faults.
   *
   * @param traffic the bytes that the caches handed out since the last pass
   */
  boolean isSteady(long liveBytes, long heldBytes, long traffic, int caches) {
    long slack = SLACK_PER_CACHE * caches + liveBytes / 4;
    boolean steady = traffic > 0 && heldBytes - liveBytes <= Math.min(traffic, slack);
    hurried &= !steady;
    return steady;
  }

  /** The most that may be held, apart from caches and the unused parts of pages in use. */
  long ceiling(long now) {
    return hasCeiling
        ? (long) (CEILING_OVER_PEAK * (double) history.peak(now)) + CEILING_SLACK
        : Long.MAX_VALUE / 2;
  }

  /** The empty bytes that the next wave will need. */
  long neededByWaves(long now, long liveBytes) {
    long rise = followsDemand ? history.waveHeight(now, liveBytes) - liveBytes : 0;
    // Size classes round up by as much as an eighth, and whole chunks pack worse than that.
    return rise + (paged ? rise / 8 + Math.min(rise / 8, CACHED_BY_A_WAVE) : rise / 2);
  }

  Keep decide(Load load, EmptyBytes empty) {
    long forWaves = load.keepsWaves ? neededByWaves(load.now, load.liveBytes) : 0;
    // Otherwise fast churn of large buffers keeps 1.5 times their size.
    hurried = empty.total() - forWaves > Math.max(HURRY_ABOVE_BYTES, load.liveBytes / 4);
    // Pages that lie empty while new ones are being used are of no use to this demand.
    long recent = empty.after(load.now - (hurried || load.woken ? delay / HURRY : delay));

    long inUse = load.heldBytes - empty.total();
    // However much the pages in use waste, churn needs a few empty ones.
    long most = Math.max(ceiling(load.now) - inUse, history.peak(load.now) / 16 + 2 * LEAD);
    long lead = load.woken ? LEAD : 0;
    long wanted = Math.max(recent, forWaves - 2 * lead);
    long keep = Math.min(Math.min(empty.total(), most - lead), wanted);
    long mostEmpty = paged && forWaves > recent ? Math.min(most, forWaves + LEAD) : most;
    return new Keep(keep, Math.max(0, keep - recent), inUse + mostEmpty);
  }

  /** The nanoseconds until the next pass. */
  long pause() {
    return Math.max(
        MIN_PAUSE, Math.min(MAX_PAUSE, (hurried ? delay / HURRY : delay) / PASSES_PER_DELAY));
  }
}
