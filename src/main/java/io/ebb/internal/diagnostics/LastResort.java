package io.ebb.internal.diagnostics;

import io.ebb.internal.diagnostics.process.UnpooledBuffers;
import io.ebb.internal.jvm.Clock;
import io.ebb.internal.jvm.ShortLock;
import java.util.concurrent.TimeUnit;

/**
 * Asks for a garbage collection in place of a refusal, as the JDK does for its direct buffers. Some
 * programs rely on that, since Netty's largest buffers and its unpooled ones go when they are
 * collected. Any thread that holds no lock may call this.
 */
final class LastResort {
  // After a collection that frees nothing, the next waits twice as long as the last did.
  private static final long LEAST_REST = TimeUnit.SECONDS.toNanos(1);
  private static final long MOST_REST = TimeUnit.MINUTES.toNanos(1);

  /** For the JVM's threads to pass on what the collection found. */
  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(100);

  private final Diagnostics diagnostics;
  private final Clock clock;
  private final ShortLock turn = new ShortLock();
  private volatile int successes;

  // Guarded by the turn.
  private long freedSoFar;
  private long notBefore;
  private long rest = LEAST_REST;

  LastResort(Diagnostics diagnostics, Clock clock) {
    this.diagnostics = diagnostics;
    this.clock = clock;
    notBefore = clock.nanoTime();
  }

  /** Returns whether memory has come free. */
  boolean collect() {
    if (turn.isHeldByCurrentThread()) {
      return false; // A leak is being logged, and the log goes through this allocator.
    }
    int before = successes;
    // Bounded, since the turn may be that of a virtual thread which this one carries.
    for (long start = System.nanoTime(); !turn.tryLock(); ShortLock.nap()) {
      if (System.nanoTime() - start > LEAST_REST) {
        return successes != before;
      }
    }
    try {
      if (successes == before && clock.nanoTime() - notBefore >= 0 && mayHelp()) {
        boolean freed = collectAndWait();
        successes = freed ? before + 1 : before;
        notBefore = clock.nanoTime() + (freed ? 0 : rest);
        rest = freed ? LEAST_REST : Math.min(MOST_REST, 2 * rest);
      }
      return successes != before;
    } finally {
      turn.unlock();
    }
  }

  private boolean mayHelp() {
    UnpooledBuffers unpooled = diagnostics.unpooled();
    return (unpooled != null && unpooled.heldBytes() > 0)
        || diagnostics.leaks().mayFreeHugeBuffers();
  }

  /** What an earlier collection found may be enough, since the JVM passes it on bit by bit. */
  private boolean collectAndWait() {
    long before = freedSoFar;
    freedSoFar = freedBytes();
    if (freedSoFar <= before) {
      System.gc();
      for (long start = System.nanoTime();
          freedBytes() <= before && System.nanoTime() - start < PATIENCE; ) {
        ShortLock.nap();
      }
      freedSoFar = freedBytes();
    }
    return freedSoFar > before;
  }

  /** Only what nobody released counts: other threads' releases are no reason to collect again. */
  private long freedBytes() {
    UnpooledBuffers unpooled = diagnostics.unpooled();
    return diagnostics.leaks().freeCollected()
        + (unpooled == null ? 0 : unpooled.recountCollected());
  }
}
