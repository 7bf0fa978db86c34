package io.ebb.internal.jvm;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Up to eight sums that many threads add to at once. A sum that races with them may be a little
 * off.
 *
 * <p>Not {@code LongAdder}s: those need Java heap under contention, and a release must not fail.
 * Their updates also have only release ordering, while a closed pool needs each to be ordered
 * before the reads that follow it.
 */
public final class StripedCounters {
  /** The stripes' sums lie 128 bytes apart, and as far from the array's header. */
  private static final int SPACING = 24;

  private final AtomicLongArray cells = new AtomicLongArray((Threads.STRIPES + 2) * SPACING);

  public StripedCounters() {
    add(0, 0); // The JVM links each call on first use, with Java heap.
  }

  public void add(int counter, long amount) {
    cells.getAndAdd((Threads.currentStripe() + 1) * SPACING + counter, amount);
  }

  public long sum(int counter) {
    long sum = 0;
    for (int stripe = 0; stripe < Threads.STRIPES; stripe++) {
      sum += cells.get((stripe + 1) * SPACING + counter);
    }
    return sum;
  }
}
