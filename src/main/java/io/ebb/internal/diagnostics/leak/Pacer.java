package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.Threads;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/**
 * Holds picks to a budget, which the bands share fairly, so a flood thins only its own sizes.
 *
 * <p>Each pick adds to its band's debt, and the budget pays the debts off in equal parts. Past an
 * allowance, a band's chance halves with each further step of debt. So under any steady load it
 * settles where the band's picks equal its share. Guarded by the sampler's lock.
 */
final class Pacer {
  private static final int ALLOWANCE = 1024;
  private static final int MAX_HALVINGS = 24;

  // It takes many small buffers to hold much memory, so a burst of them is thinned more gently.
  private static final int SMALL_STEP = 512;
  private static final int LARGE_STEP = 128;
  private static final int FIRST_LARGE_BAND = 16;

  private static final long PAY_EVERY = TimeUnit.MILLISECONDS.toNanos(100);

  /** Even the smallest share is many picks a second, so a band this quiet has no flood. */
  private static final long FLOOD_OVER_AFTER = TimeUnit.SECONDS.toNanos(2);

  private final int processors = Runtime.getRuntime().availableProcessors();
  private final int picksPerSecond;
  private final double[] debts;
  private final long[] pickedAt;
  private final int[] picksByStripe = new int[Threads.STRIPES];
  private long paidAt;

  Pacer(int bands, int picksPerSecond, long now) {
    this.picksPerSecond = picksPerSecond;
    debts = new double[bands];
    pickedAt = new long[bands];
    paidAt = now;
  }

  void charge(int band, long now) {
    debts[band] = Math.min(ALLOWANCE + MAX_HALVINGS * stepOf(band), debts[band] + 1);
    pickedAt[band] = now;
    picksByStripe[Threads.currentStripe()]++;
  }

  /** What a band's chance is divided by. */
  double thinning(int band) {
    double excess = debts[band] - ALLOWANCE;
    return excess <= 0 ? 1 : Math.pow(2, excess / stepOf(band));
  }

  private static int stepOf(int band) {
    return band < FIRST_LARGE_BAND ? SMALL_STEP : LARGE_STEP;
  }

  /** Spends the budget of the time that has passed. False if it is too soon for that. */
  boolean payOff(long now) {
    if (now - paidAt < PAY_EVERY) {
      return false;
    }
    double budget = (now - paidAt) / 1e9 * picksPerSecond * busyThreads();
    paidAt = now;
    Arrays.fill(picksByStripe, 0);
    for (int band = 0; band < debts.length; band++) {
      if (now - pickedAt[band] > FLOOD_OVER_AFTER) {
        debts[band] = Math.min(ALLOWANCE, debts[band]);
      }
    }
    // What a small debt leaves of its part goes to the others in the next round.
    for (int debtors = debtors(); debtors > 0 && budget >= 1; debtors = debtors()) {
      double part = budget / debtors;
      for (int band = 0; band < debts.length; band++) {
        double paid = Math.min(part, debts[band]);
        debts[band] -= paid;
        budget -= paid;
      }
    }
    return true;
  }

  private int debtors() {
    int count = 0;
    for (double debt : debts) {
      count += debt > 0 ? 1 : 0;
    }
    return count;
  }

  /** How many budgets all threads may spend, if the busiest is to spend one. */
  private double busyThreads() {
    int all = 0;
    int most = 0;
    for (int picks : picksByStripe) {
      all += picks;
      most = Math.max(most, picks);
    }
    return most == 0 ? 1 : Math.min(processors, (double) all / most);
  }
}
