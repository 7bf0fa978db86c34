package io.ebb.internal.release;

import io.ebb.internal.jvm.Clock;
import io.ebb.internal.netty.NettyInternals;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives an allocator's memory back: in passes as each pool's policy says, and at once on request.
 *
 * <p>One thread at a time runs the passes. Any thread may call the rest.
 */
public final class Releaser {
  /** A pool, and its policy unless only requests give its memory back. */
  private record Ward(Sweeper sweeper, @Nullable ReleasePolicy policy) {}

  private final List<Ward> wards;
  private final Clock clock;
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
    this.wards =
        pools.stream()
            .map(
                pool ->
                    new Ward(
                        pool, delay == null ? null : new ReleasePolicy(delay, nearMemoryLimit)))
            .toList();
    this.clock = clock;
  }

  /** Runs one pass, and returns the bytes that it gave back. */
  public long pass() {
    passing.lock();
    try {
      long now = clock.nanoTime();
      long bytes = 0;
      for (Ward ward : wards) {
        bytes += pass(ward.sweeper, ward.policy, now);
      }
      return bytes;
    } finally {
      passing.unlock();
    }
  }

  private static long pass(Sweeper pool, @Nullable ReleasePolicy policy, long now) {
    ReleasePolicy.Load load = pool.startPass();
    if (policy == null || !policy.wantsSweep(load)) {
      pool.tidy();
      return 0;
    }
    Sweep sweep = pool.sweep(policy.patience(now));
    policy.swept(load, sweep.spare());
    return sweep.givenBackBytes();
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

  /** The nanoseconds until the next pass. Only the thread that runs them may ask. */
  public long pause() {
    long pause = ReleasePolicy.MAX_PAUSE;
    for (Ward ward : wards) {
      pause = ward.policy == null ? pause : Math.min(pause, ward.policy.pause());
    }
    return pause;
  }

  /** Gives back all that is free, after a short wait for the event loops to flush their caches. */
  public void trim() {
    // One loop waiting for another could deadlock, and would stall its channels in any case.
    if (NettyInternals.currentEventLoop() == null) {
      wards.forEach(ward -> ward.sweeper.awaitFlush());
    }
    wards.forEach(ward -> ward.sweeper.reclaim(Sweeper.ALL));
  }

  /** The resident bytes of a pool that hold no live or cached byte. It looks at every chunk. */
  public long emptyBytes(Sweeper pool) {
    return pool.emptyBytes(clock.nanoTime());
  }

  /**
   * Lets go of all that is free, and from then on of what is freed.
   *
   * @return false if a cache was out of reach, so that this has to be called again
   */
  public boolean close() {
    boolean all = true;
    for (Ward ward : wards) {
      all &= ward.sweeper.close();
    }
    return all;
  }
}
