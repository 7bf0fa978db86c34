package io.ebb.internal.memory.release;

import io.ebb.internal.memory.space.Limit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;

/**
 * Follows a pool's live bytes between passes, since a burst can come and go meanwhile. Each thread
 * reports its own changes, and reads nobody else's counts. One that takes the held bytes past the
 * ceiling wakes the releaser, and goes on.
 *
 * <p>Any thread that holds no lock may call {@link #add}. The rest is for the releaser.
 */
public final class DemandGauge {
  /** Each early pass walks the pool, so the next waits for this much growth, or a sixteenth. */
  private static final long LEAST_STEP = 4L << 20;

  private final Limit limit;
  private final LongUnaryOperator ceilingOfPeak;
  private final Runnable wake;

  /** The sum of the reports, which lags the live bytes a little. */
  private final AtomicLong live = new AtomicLong();

  private final AtomicLong peakSincePass = new AtomicLong();

  // As of the last pass. A race costs a wake-up too many, or puts one off until the next report.
  private volatile long earlierPeak;
  private volatile long tolerance = LEAST_STEP;

  DemandGauge(Limit limit, LongUnaryOperator ceilingOfPeak, Runnable wake) {
    this.limit = limit;
    this.ceilingOfPeak = ceilingOfPeak;
    this.wake = wake;
  }

  /** It never fails, and never waits. */
  public void add(long change) {
    long now = live.addAndGet(change);
    if (change > 0) {
      long peak = peakSincePass.get();
      while (now > peak && !peakSincePass.compareAndSet(peak, now)) {
        peak = peakSincePass.get();
      }
      if (excess(Math.max(now, peak)) > tolerance) {
        wake.run();
      }
    }
  }

  private long excess(long recentPeak) {
    return limit.held() - ceilingOfPeak.applyAsLong(Math.max(recentPeak, earlierPeak));
  }

  /** Returns the most live bytes since the last call, and starts again from those of now. */
  long takePeak(long liveBytes) {
    return Math.max(liveBytes, peakSincePass.getAndSet(liveBytes));
  }

  /**
   * Ends a pass.
   *
   * @param heldBytes what it left. If that is above the ceiling, no other pass could do better
   */
  void settle(long peak, long heldBytes) {
    earlierPeak = peak;
    long unavoidable = Math.max(0, heldBytes - ceilingOfPeak.applyAsLong(peak));
    tolerance = unavoidable + Math.max(LEAST_STEP, heldBytes / 16);
  }
}
