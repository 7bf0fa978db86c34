package io.ebb.internal.memory.release;

import io.ebb.internal.memory.page.EmptyBytes;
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

  // Under the README's promise, since the gauge's peak can be off by what the caches hold.
  private static final double CEILING_OVER_PEAK = 1.125;
  private static final long CEILING_SLACK = 12L << 20;

  /** What a wave's caches may hold, unless it is a small one. */
  private static final long CACHED_BY_A_WAVE = 4L << 20;

  /** What the edges of a steady load may keep, for each cache. */
  private static final long EDGE = 8L << 20;

  private static final int PASSES_PER_DELAY = 4;
  private static final long MIN_PAUSE = TimeUnit.MILLISECONDS.toNanos(5);

  /**
   * What is to stay.
   *
   * @param emptyBytes the newest so many of the empty bytes
   * @param forWaves the part of that which has outstayed the delay
   */
  record Keep(long emptyBytes, long forWaves) {}

  final DemandHistory history = new DemandHistory();

  /** The same with the heap buffers, whose peaks may come at other times. */
  final DemandHistory historyWithHeap = new DemandHistory();

  final long delay;

  private final boolean followsDemand;
  private final boolean paged;

  /**
   * Creates a policy with no history.
   *
   * @param paged false for the JDK's direct buffers. They have no ceiling, since a dropped one may
   *     wait long for the collector
   */
  ReleasePolicy(ReleaseDelay delay, boolean paged) {
    this.delay = delay.time().toNanos();
    this.followsDemand = delay.followsDemand();
    this.paged = paged;
  }

  /** The most to hold after such a peak of live bytes. Any thread may ask. */
  long ceiling(long peak) {
    return followsDemand && paged
        ? (long) (CEILING_OVER_PEAK * (double) peak) + CEILING_SLACK
        : Long.MAX_VALUE / 2;
  }

  /**
   * Whether the load could turn over all the spare memory, and that is modest. Its edges still go
   * empty now and then, and giving those back would only buy page faults.
   *
   * @param traffic a page for each small allocation since the last pass
   */
  static boolean isSteady(long liveBytes, long heldBytes, long traffic, int caches) {
    return traffic > 0 && heldBytes - liveBytes <= Math.min(traffic, EDGE * caches + liveBytes / 4);
  }

  /** The empty bytes that the next wave will need. */
  long neededByWaves(long now, long liveBytes) {
    long rise = followsDemand ? history.waveHeight(now, liveBytes) - liveBytes : 0;
    // Size classes round up by as much as an eighth, and whole chunks pack worse than that.
    return rise + (paged ? rise / 8 + Math.min(rise / 8, CACHED_BY_A_WAVE) : rise / 2);
  }

  /**
   * The most direct memory to hold now. What heap buffers hold leaves less room for empty pages.
   */
  long ceiling(long now, long heldOnHeap) {
    return Math.min(ceiling(history.peak(now)), ceiling(historyWithHeap.peak(now)) - heldOnHeap);
  }

  Keep decide(long now, long ceiling, long heldBytes, EmptyBytes empty, long forWaves) {
    long peak = history.peak(now);
    long recent = empty.after(now - delay);
    // However much the pages in use waste, churn needs a few empty ones.
    long most = Math.max(ceiling - (heldBytes - empty.total()), peak / 16 + EDGE);
    long keep = Math.min(Math.min(empty.total(), most), Math.max(recent, forWaves));
    return new Keep(keep, Math.max(0, keep - recent));
  }

  /** The nanoseconds from one pass to the next. */
  long pause() {
    return Math.max(MIN_PAUSE, Math.min(MAX_PAUSE, delay / PASSES_PER_DELAY));
  }
}
