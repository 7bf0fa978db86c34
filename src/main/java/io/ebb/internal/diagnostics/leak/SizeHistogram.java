package io.ebb.internal.diagnostics.leak;

import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * How often each size was asked for, from the weights of the picks.
 *
 * <p>Sizes are exact while its table has room, which goes to those that come first, and so to the
 * common ones. The rest are rounded up by at most 1 in 16. Any thread may call this.
 */
public final class SizeHistogram {
  private static final int EXACT_BITS = 10;
  private static final int EXACT = 1 << EXACT_BITS;
  private static final int PROBES = 4;
  private static final int STEP_BITS = 4;
  private static final int STEPS = 1 << STEP_BITS;

  /** Weights are added up as whole numbers of this part of an allocation. */
  private static final double UNIT = 1.0 / 1024;

  private final AtomicIntegerArray exactSizes = new AtomicIntegerArray(EXACT);
  private final AtomicLongArray exact = new AtomicLongArray(EXACT);
  private final AtomicLongArray rounded = new AtomicLongArray(Integer.SIZE * STEPS);

  public void add(int size, double weight) {
    if (size == 0) {
      return;
    }
    long units = Math.round(weight / UNIT);
    int home = (size * 0x9e3779b9) >>> (Integer.SIZE - EXACT_BITS);
    for (int probe = 0; probe < PROBES; probe++) {
      int index = (home + probe) % EXACT;
      if (exactSizes.get(index) == 0) {
        exactSizes.compareAndSet(index, 0, size);
      }
      if (exactSizes.get(index) == size) {
        exact.addAndGet(index, units);
        return;
      }
    }
    int shift = Math.max(0, Sampler.bandOf(size - 1) - STEP_BITS - 1);
    rounded.addAndGet(shift * STEPS + ((size - 1) >> shift), units);
  }

  /** The estimated count for each size. */
  public SortedMap<Integer, Long> counts() {
    SortedMap<Integer, Long> counts = new TreeMap<>();
    for (int index = 0; index < EXACT; index++) {
      long units = exact.get(index);
      if (units > 0) {
        counts.put(exactSizes.get(index), units);
      }
    }
    for (int index = 0; index < rounded.length(); index++) {
      int shift = Math.max(0, index / STEPS - 1);
      long size = Math.min(Integer.MAX_VALUE, (index - shift * STEPS + 1L) << shift);
      long units = rounded.get(index);
      if (units > 0) {
        counts.merge((int) size, units, Long::sum);
      }
    }
    counts.replaceAll((size, units) -> Math.round(units * UNIT));
    return counts;
  }
}
