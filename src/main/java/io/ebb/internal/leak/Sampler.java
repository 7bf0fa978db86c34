package io.ebb.internal.leak;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Picks 1 allocation in 128 at random, and fewer while that would pass a budget for each second and
 * thread. Any thread may call this.
 */
public final class Sampler {
  public static final int ONE_IN = 128;

  private static final int WINDOWS_PER_SECOND = 10;
  private static final long WINDOW = TimeUnit.SECONDS.toNanos(1) / WINDOWS_PER_SECOND;
  private static final int MAX_THINNING = 1 << 20;

  private final LongSupplier clock;
  private final int budget;
  private final Pacer[] pacers = new Pacer[ThreadStripes.COUNT];

  public Sampler(int samplesPerSecond, LongSupplier clock) {
    this.clock = clock;
    this.budget = samplesPerSecond / WINDOWS_PER_SECOND;
    for (int i = 0; i < pacers.length; i++) {
      pacers[i] = new Pacer(clock.getAsLong());
    }
  }

  /** How many allocations this one stands for, or 0 if it isn't picked. */
  public int sample() {
    // At random, because every 128th would miss a leak whose own period shares a factor with that.
    return ThreadLocalRandom.current().nextInt(ONE_IN) == 0 ? thin() : 0;
  }

  /** Like {@link #sample}, for an allocation that the caller has picked as 1 in {@link #ONE_IN}. */
  int thin() {
    return ONE_IN * pacers[ThreadStripes.current()].thin(clock.getAsLong());
  }

  /** Thins by chance too. Cutting off at the budget would favour what comes first in a window. */
  private final class Pacer {
    private long windowStart;
    private long offered;
    private int picked;
    private int thinning = 1;

    Pacer(long now) {
      windowStart = now;
    }

    synchronized int thin(long now) {
      long elapsed = now - windowStart;
      if (elapsed >= WINDOW) {
        long expected = offered * WINDOW / elapsed;
        thinning = (int) Math.max(1, Math.min(MAX_THINNING, (expected + budget - 1) / budget));
        windowStart = now;
        offered = 0;
        picked = 0;
      }
      offered++;
      if (thinning > 1 && ThreadLocalRandom.current().nextInt(thinning) != 0) {
        return 0;
      }
      int weight = thinning;
      // A sudden burst: don't wait for the window to end.
      if (++picked > budget + budget / 4) {
        thinning = Math.min(MAX_THINNING, 4 * thinning);
        picked = budget;
      }
      return weight;
    }
  }
}
