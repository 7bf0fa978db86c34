package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.ShortLock;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongSupplier;

/**
 * Sets each allocation's chance to be picked, by count and by bytes.
 *
 * <p>It only names a cost. A thread pays that from a random allowance, and the allocation that
 * overspends it is picked: with a chance of 1 − e<sup>−cost</sup>, whatever came before. That same
 * cost is then weighed, so a weight is right however the costs change meanwhile. Any thread may
 * call this.
 */
public final class Sampler {
  /** About 160 picks in 10 MiB, which puts an estimate within a quarter at three deviations. */
  private static final int BYTES_PER_PICK = 64 * 1024;

  private static final int BANDS = Integer.SIZE;

  /** The mean allowance. Costs are whole parts of it. */
  static final double UNIT = 1 << 24;

  /** No allowance is as large. */
  private static final double CERTAIN = 40 * UNIT;

  private final int usualOneIn;
  private final LongSupplier clock;
  private final ShortLock lock = new ShortLock();
  private final Pacer pacer;

  /** Guarded by the lock. */
  private int oneIn;

  /** Written under the lock, and read without it: a stale cost is as good as a fresh one. */
  private final int[] costs = new int[BANDS];

  /**
   * Creates a sampler.
   *
   * @param oneIn how many of the smallest buffers there are to a pick
   * @param picksPerSecond what a thread can afford in the long run
   */
  public Sampler(int oneIn, int picksPerSecond, LongSupplier clock) {
    this.usualOneIn = oneIn;
    this.oneIn = oneIn;
    this.clock = clock;
    pacer = new Pacer(BANDS, picksPerSecond, clock.getAsLong());
    setCosts();
  }

  public static int bandOf(int size) {
    return (Integer.SIZE - Integer.numberOfLeadingZeros(size)) & (BANDS - 1);
  }

  public static long newAllowance() {
    return (long) (-UNIT * Math.log(1 - ThreadLocalRandom.current().nextDouble()));
  }

  /**
   * The same as paying from a new allowance. The chance is below the cost, so few need the power.
   */
  static boolean picks(int cost) {
    double draw = ThreadLocalRandom.current().nextDouble();
    return draw < cost / UNIT && draw < -Math.expm1(-cost / UNIT);
  }

  public int costOf(int size) {
    return costs[bandOf(size)];
  }

  /** Counts a pick that was made at this cost, and says how many allocations it stands for. */
  public double weigh(int size, int cost) {
    int band = bandOf(size);
    long now = clock.getAsLong();
    lock.lock();
    try {
      pacer.charge(band, now);
      setCost(band);
      payOff(now);
    } finally {
      lock.unlock();
    }
    return -1 / Math.expm1(-cost / UNIT);
  }

  /** Lets the chances recover after a flood, when there may be no pick to do that. */
  public void tick() {
    long now = clock.getAsLong();
    lock.lock();
    try {
      payOff(now);
    } finally {
      lock.unlock();
    }
  }

  /** Has every buffer picked, as far as the pacer allows, or returns to the usual chances. */
  void pickAllThatItCan(boolean all) {
    lock.lock();
    try {
      oneIn = all ? 1 : usualOneIn;
      setCosts();
    } finally {
      lock.unlock();
    }
  }

  private void payOff(long now) {
    if (pacer.payOff(now)) {
      setCosts();
    }
  }

  private void setCosts() {
    for (int band = 0; band < BANDS; band++) {
      setCost(band);
    }
  }

  private void setCost(int band) {
    double smallest = (double) ((1L << band) >> 1);
    double full = smallest / BYTES_PER_PICK - Math.log1p(-1.0 / oneIn);
    double thinning = pacer.thinning(band);
    double exact = thinning == 1 ? full : -Math.log1p(Math.expm1(-full) / thinning);
    int cost = (int) Math.max(1, Math.min(CERTAIN, exact * UNIT));
    if (costs[band] != cost) { // Every allocation reads this cache line.
      costs[band] = cost;
    }
  }
}
