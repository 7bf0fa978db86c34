package io.ebb.internal.diagnostics.guard;

import io.ebb.internal.jvm.Clock;
import io.ebb.internal.jvm.Threads;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;

/** Picks 1 buffer in 128 at random, and about 100 a second on each thread at most. Thread-safe. */
public final class GuardSampler {
  private static final int ONE_IN = 128;

  /** Guarding a buffer takes about 40 µs, so this is under 1% of a thread. */
  private static final long BETWEEN_PICKS = TimeUnit.MILLISECONDS.toNanos(10);

  /** A quiet thread saves up for a burst. */
  private static final long MOST_SAVED = 20 * BETWEEN_PICKS;

  private final Clock clock;
  private final AtomicLongArray spentUntil = new AtomicLongArray(Threads.STRIPES);
  private final long startedAt;

  public GuardSampler(Clock clock) {
    this.clock = clock;
    startedAt = clock.nanoTime() - MOST_SAVED;
  }

  public boolean picks() {
    // At random, because every 128th would miss a bug whose own period shares a factor with that.
    if (ThreadLocalRandom.current().nextInt(ONE_IN) != 0) {
      return false;
    }
    long now = clock.nanoTime() - startedAt;
    long spent = spentUntil.get(Threads.currentStripe());
    long next = Math.max(spent, now - MOST_SAVED) + BETWEEN_PICKS;
    return next <= now && spentUntil.compareAndSet(Threads.currentStripe(), spent, next);
  }
}
