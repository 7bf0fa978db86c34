package io.ebb.internal.release;

import io.ebb.internal.jvm.Clock;
import io.ebb.internal.netty.NettyInternals;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives an allocator's memory back: in passes as each pool's policy says, and at once on request.
 *
 * <p>One thread at a time runs the passes. Any thread may call the rest.
 */
public final class Releaser {
  private final List<PoolReleaser> pools;
  private final Clock clock;
  private final long startedAt;

  /** The thread that runs the passes. It parks between them, whether it is ours or the agent's. */
  private volatile @Nullable Thread runner;

  private volatile boolean woken;
  private volatile boolean closed;

  // Only that thread uses these.
  private long nextPassAt;
  private boolean pauseWasCutShort;
  // Held through system calls, so only passes and the tests' validation may take it.
  private final ReentrantLock passing = new ReentrantLock();

  /**
   * Creates a releaser with no thread.
   *
   * @param delay null if passes give nothing back
   */
  public Releaser(
      List<Sweeper> pools,
      @Nullable ReleaseDelay delay,
      Clock clock,
      BooleanSupplier nearMemoryLimit) {
    this.pools =
        pools.stream()
            .map(pool -> new PoolReleaser(pool, delay, nearMemoryLimit, this::wake))
            .toList();
    this.clock = clock;
    this.startedAt = clock.nanoTime();
  }

  private long now() {
    return clock.nanoTime() - startedAt;
  }

  /** Returns whether another thread is there to be woken. */
  private boolean wake() {
    if (closed) {
      return false;
    }
    Thread thread = runner;
    if (!woken) {
      woken = true;
      LockSupport.unpark(thread);
    }
    return thread != null && thread != Thread.currentThread() && thread.isAlive();
  }

  /** Whether a burst has asked for the releaser since its last pass. */
  public boolean isWoken() {
    return woken && !closed;
  }

  /**
   * Catches up with a burst, if that is what ended the last {@link #pause}.
   *
   * @return false if it is time for a {@link #pass} instead
   */
  public boolean catchUp() {
    pauseWasCutShort = woken && now() < nextPassAt;
    woken = false;
    if (pauseWasCutShort) {
      forEachPool(true);
    }
    return pauseWasCutShort;
  }

  /** Runs one pass, and returns the bytes that it gave back. */
  public long pass() {
    return forEachPool(false);
  }

  private long forEachPool(boolean catchesUp) {
    passing.lock();
    try {
      long now = now();
      long bytes = 0;
      for (PoolReleaser pool : pools) {
        bytes += catchesUp ? pool.catchUp(now) : pool.pass(now);
      }
      return bytes;
    } finally {
      passing.unlock();
    }
  }

  /** Runs a check while no pass does. A pass flushes caches even outside its sweeps. */
  public void betweenPasses(Runnable check) {
    passing.lock();
    try {
      check.run();
    } finally {
      passing.unlock();
    }
  }

  /** The nanoseconds to park until the next pass. Only the thread that runs them may ask. */
  public long pause() {
    runner = Thread.currentThread();
    if (!pauseWasCutShort) {
      long pause = ReleasePolicy.MAX_PAUSE;
      for (int i = 0; i < pools.size(); i++) { // No iterator: the Java heap may be full.
        pause = Math.min(pause, pools.get(i).pause());
      }
      nextPassAt = now() + pause;
    }
    pauseWasCutShort = false;
    // A wait for a lock during the pass may have used up the permit that came with the wake-up.
    // If none did, a park of no time would leave it, to cut the next pause short.
    return isWoken() ? 1 : Math.max(0, nextPassAt - now());
  }

  /** Gives back all that is free, after a short wait for the event loops to flush their caches. */
  public void trim() {
    // One loop waiting for another could deadlock, and would stall its channels in any case.
    if (NettyInternals.currentEventLoop() == null) {
      pools.forEach(pool -> pool.sweeper.caches().awaitFlush());
    }
    pools.forEach(PoolReleaser::trim);
  }

  /** The resident bytes of a pool that hold no live or cached byte. It looks at every chunk. */
  public long emptyBytes(Sweeper pool) {
    return pool.findEmpty(now()).total();
  }

  /**
   * Lets go of all that is free, and from then on of what is freed.
   *
   * @return false if a cache was out of reach, so that this has to be called again
   */
  public boolean close() {
    closed = true;
    boolean all = true;
    for (PoolReleaser pool : pools) {
      all &= pool.sweeper.close();
    }
    return all;
  }
}
