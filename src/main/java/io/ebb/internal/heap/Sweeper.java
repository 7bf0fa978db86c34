package io.ebb.internal.heap;

import io.ebb.internal.os.Os;
import io.ebb.internal.release.Sweep;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Decides when a pool gives memory back, and walks its heaps, chunks and mappings to do it.
 *
 * <p>Any thread may call this. The monitor lets one sweep run at a time and is held over system
 * calls, so an allocation takes it only in place of a refusal.
 */
public final class Sweeper {
  private static final long HURRY_ABOVE_BYTES = 64L << 20;
  private static final long SLACK_PER_CACHE = 8L << 20;
  private static final long FLUSH_WAIT_MILLIS = 1000;

  private final Pool pool;
  private final Os os;

  private volatile boolean closed;
  private volatile boolean hurried;
  private volatile long givenBackBytes;
  private volatile long peakSinceSweep;

  /** Only passes touch this, one at a time. */
  private long trafficAtLastPass;

  Sweeper(Pool pool, Os os) {
    this.pool = pool;
    this.os = os;
  }

  /** One pass of the releaser: gives back what has been empty for {@code delay}, in bytes. */
  public long pass(long now, long delay) {
    Usage usage = pool.small.usage();
    long traffic = usage.traffic() - trafficAtLastPass;
    trafficAtLastPass = usage.traffic();
    if (isSteady(usage, traffic)) {
      hurried = false;
      tidy();
      return 0;
    }
    flushWithoutWaiting();
    Sweep sweep = new Sweep(os, now, hurried ? delay / 4 : delay);
    run(sweep);
    hurried = sweep.waitingBytes() > Math.max(HURRY_ABOVE_BYTES, usage.liveBytes() / 4);
    return sweep.givenBackBytes();
  }

  /**
   * Whether the load turns over all the spare memory, and that is modest. Its edges would still go
   * empty now and then, and giving those back would only buy page faults.
   */
  private boolean isSteady(Usage usage, long traffic) {
    long spare = pool.mappings.limit().held() - usage.liveBytes();
    long slack = SLACK_PER_CACHE * pool.small.caches().size() + usage.liveBytes() / 4;
    return traffic > 0 && spare <= Math.min(traffic, slack);
  }

  /** Whether so much is waiting that the delay is a quarter as long. */
  public boolean isHurried() {
    return hurried;
  }

  /** Takes back what dead threads left, and gives nothing to the OS. */
  public void tidy() {
    pool.retireDeadLoops();
    pool.heaps.forgetEmptyOrphans();
  }

  /** Gives back all that it can reach now, and returns the bytes. It waits for no event loop. */
  public long reclaim() {
    flushWithoutWaiting();
    return sweepNow();
  }

  /** Has the other event loops flush their caches, and waits a moment for them. */
  public void awaitFlush() {
    List<LoopCache> caches = pool.small.loopsToFlush();
    CountDownLatch flushed = new CountDownLatch(caches.size());
    for (LoopCache cache : caches) {
      if (!cache.askToFlush(flushed::countDown)) {
        flushed.countDown();
      }
    }
    try {
      // A loop that is late keeps its slots until a later pass.
      var unused = flushed.await(FLUSH_WAIT_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void flushWithoutWaiting() {
    pool.small.flushReachable();
    pool.small.loopsToFlush().forEach(LoopCache::askToFlush);
  }

  private long sweepNow() {
    Sweep sweep = new Sweep(os, 0, 0);
    run(sweep);
    return sweep.givenBackBytes();
  }

  private synchronized void run(Sweep sweep) {
    try {
      // Heaps first: their empty chunks return to the buddy chunks in time for the same sweep.
      for (Heap heap : pool.heaps.all()) {
        heap.sweep(sweep);
      }
      pool.blocks.sweep(sweep, closed);
      pool.huge.sweep(sweep, closed);
      pool.heaps.forgetEmptyOrphans();
    } finally {
      givenBackBytes += sweep.givenBackBytes();
    }
  }

  long givenBackBytes() {
    return givenBackBytes;
  }

  /**
   * Ends the caches and lets go of all that is free. Live buffers keep working.
   *
   * @return false if a cache was out of reach, so that this has to be called again
   */
  public boolean close() {
    // Set before the sweep takes its locks. A free that comes too late for the sweep takes one of
    // them afterwards, and so sees this.
    closed = true;
    boolean cachesClosed = pool.small.close();
    sweepClosed();
    return cachesClosed;
  }

  /** A closed pool has no releaser, so it sweeps whenever its live bytes have halved. */
  void afterFree(int size) {
    if (closed) {
      try {
        // Each release counts itself out with a volatile update before these volatile reads, so of
        // two last releases that race, at least one sees zero.
        Usage usage = pool.small.usage();
        // Buffers still grow and are copied. A lost update here only puts off a sweep.
        long peak = Math.max(peakSinceSweep, usage.liveBytes() + size);
        peakSinceSweep = peak;
        if (usage.liveBuffers() <= 0 || usage.liveBytes() < peak / 2) {
          sweepClosed();
        }
      } catch (OutOfMemoryError e) {
        peakSinceSweep = Long.MAX_VALUE; // A release must not fail. The next one retries.
      }
    }
  }

  void afterRetirement() {
    if (closed) {
      sweepClosed();
    }
  }

  private void sweepClosed() {
    peakSinceSweep = pool.small.usage().liveBytes();
    sweepNow();
  }
}
