package io.ebb.internal.cache;

import io.ebb.internal.jvm.Threads;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The counts of threads that have no cache at hand, spread over rows by thread.
 *
 * <p>Not {@code LongAdder}s: those need Java heap under contention, and a release must not fail.
 * Their updates also have only release ordering, while a closed pool needs each to be ordered
 * before the reads that follow it. Any thread may call this.
 */
final class Counts {
  private static final int LIVE_BUFFERS = 0;
  private static final int LIVE_BYTES = 1;
  private static final int SMALL = 2;
  private static final int LARGE = 3;
  private static final int HUGE = 4;

  private static final int ROWS =
      2 * Integer.highestOneBit(2 * Runtime.getRuntime().availableProcessors() - 1);

  /** Rows lie over 128 bytes apart, and as far from the array's header. */
  private static final int SPACING = 24;

  private final AtomicLongArray cells = new AtomicLongArray((ROWS + 2) * SPACING);

  Counts() {
    add(SMALL + Usage.tierOf(0), 0); // The JVM links each call on first use, with Java heap.
  }

  void allocated(int size) {
    add(SMALL + Usage.tierOf(size), 1);
    add(LIVE_BUFFERS, 1);
    add(LIVE_BYTES, size);
  }

  void freed(int size) {
    add(LIVE_BYTES, -size);
    add(LIVE_BUFFERS, -1);
  }

  void resized(int change) {
    add(LIVE_BYTES, change);
  }

  Usage usage() {
    return new Usage(sum(LIVE_BUFFERS), sum(LIVE_BYTES), sum(SMALL), sum(LARGE), sum(HUGE), 0, 0);
  }

  private void add(int column, long amount) {
    int row = Threads.id(Thread.currentThread()) & (ROWS - 1);
    cells.getAndAdd((row + 1) * SPACING + column, amount);
  }

  private long sum(int column) {
    long sum = 0;
    for (int row = 0; row < ROWS; row++) {
      sum += cells.get((row + 1) * SPACING + column);
    }
    return sum;
  }
}
