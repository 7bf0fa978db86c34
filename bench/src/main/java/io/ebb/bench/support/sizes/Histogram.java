package io.ebb.bench.support.sizes;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.SplittableRandom;

/** Sizes drawn in proportion to how often each was seen. */
public final class Histogram implements SizePattern {
  private final int[] sizes;
  private final long[] runningCounts;
  private final double mean;

  /** Takes at least one size, and only counts above zero. */
  Histogram(SortedMap<Integer, Long> counts) {
    sizes = new int[counts.size()];
    runningCounts = new long[counts.size()];
    long total = 0;
    double bytes = 0;
    int i = 0;
    for (Map.Entry<Integer, Long> entry : counts.entrySet()) {
      total = Math.addExact(total, entry.getValue());
      bytes += (double) entry.getKey() * entry.getValue();
      sizes[i] = entry.getKey();
      runningCounts[i++] = total;
    }
    mean = bytes / (double) total;
  }

  @Override
  public int next(SplittableRandom random) {
    int found = Arrays.binarySearch(runningCounts, 1 + random.nextLong(total()));
    return sizes[found >= 0 ? found : -found - 1];
  }

  public double mean() {
    return mean;
  }

  private long total() {
    return runningCounts[runningCounts.length - 1];
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%,d allocations of %,d sizes, from %,d to %,d B, mean %,.1f B",
        total(),
        sizes.length,
        sizes[0],
        sizes[sizes.length - 1],
        mean);
  }
}
