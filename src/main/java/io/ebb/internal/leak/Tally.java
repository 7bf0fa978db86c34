package io.ebb.internal.leak;

import io.ebb.internal.sampling.ThreadStripes;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Counts that many event loops keep at once, for buffers that belong to no scope. It never closes,
 * and reports don't name it. A sum that races with the counting may be a little off.
 */
public final class Tally extends ScopeLedger {
  /** Each stripe's two counts have a pair of cache lines to themselves. */
  private static final int STRIDE = 16;

  // Not a LongAdder, which takes Java heap on contention: a release must not.
  private final AtomicLongArray counts = new AtomicLongArray((ThreadStripes.COUNT + 1) * STRIDE);

  public Tally() {
    super("", 0);
  }

  @Override
  public boolean isScope() {
    return false;
  }

  @Override
  public void count(int buffers, int bytes) {
    int index = (ThreadStripes.current() + 1) * STRIDE;
    counts.addAndGet(index, buffers);
    counts.addAndGet(index + 1, bytes);
  }

  @Override
  public long liveBuffers() {
    return sum(0);
  }

  @Override
  public long liveBytes() {
    return sum(1);
  }

  private long sum(int offset) {
    long sum = 0;
    for (int index = STRIDE; index < counts.length(); index += STRIDE) {
      sum += counts.get(index + offset);
    }
    return Math.max(0, sum);
  }
}
