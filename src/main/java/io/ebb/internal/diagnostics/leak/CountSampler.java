package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.jvm.Threads;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Picks 1 allocation in 128 at random, whatever its size, and fewer while that would pass a budget
 * for each second and thread. Any thread may call this.
 */
public final class CountSampler {
  private static final int ONE_IN = 128;

  private static final int WINDOWS_PER_SECOND = 10;
  private static final long WINDOW = TimeUnit.SECONDS.toNanos(1) / WINDOWS_PER_SECOND;
  private static final int MAX_THINNING = 1 << 20;

  private final LongSupplier clock;
  private final int budget;
  private final Window[] windows = new Window[Threads.STRIPES];

  public CountSampler(int samplesPerSecond, LongSupplier clock) {
    this.clock = clock;
    this.budget = samplesPerSecond / WINDOWS_PER_SECOND;
    for (int i = 0; i < windows.length; i++) {
      windows[i] = new Window(clock.getAsLong());
    }
  }

  /** How many allocations this one stands for, or 0 if it isn't picked. */
  public int sample() {
    // At random, because every 128th would miss a leak whose own period shares a factor with that.
    if (ThreadLocalRandom.current().nextInt(ONE_IN) != 0) {
      return 0;
    }
    long now = clock.getAsLong();
    Window window = windows[Threads.currentStripe()];
    window.lock.lock();
    try {
      return ONE_IN * window.thin(now, budget);
    } finally {
      window.lock.unlock();
    }
  }

  /** Thins by chance too. Cutting off at the budget would favour what comes first in a window. */
  private static final class Window {
    final ShortLock lock = new ShortLock();

    private long windowStart;
    private long offered;
    private int picked;
    private int thinning = 1;

    Window(long now) {
      windowStart = now;
    }

    int thin(long now, int budget) {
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
