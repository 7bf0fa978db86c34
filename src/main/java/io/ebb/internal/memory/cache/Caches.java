package io.ebb.internal.memory.cache;

import io.ebb.internal.jvm.Threads;
import io.ebb.internal.memory.heap.HeapSlot;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Picks the cache that serves the calling thread: its own if it runs an event loop, and else a
 * stripe. Any thread may call this.
 */
public final class Caches {
  private static final long FLUSH_WAIT_MILLIS = 1000;

  private final LoopCaches loops;
  private final Stripes stripes;

  public Caches(Seats seats) {
    this.loops = new LoopCaches(seats);
    this.stripes = new Stripes(seats);
  }

  /**
   * A cache that the calling thread owns until its {@link #release}. Meanwhile it must not block,
   * call the OS or call a user's code. This never fails.
   */
  public ThreadCache acquire() {
    ThreadCache own = ownCache();
    return own != null ? own : stripes.acquire();
  }

  public void release(ThreadCache cache) {
    if (cache.stripeLock != null) {
      cache.stripeLock.unlock();
    }
  }

  /** {@link ShortPath#takeSlot}, for a thread with no cache of its own. */
  public long tryTakeSlotOfStripe(int size, int cost, int tally) {
    ThreadCache stripe = stripes.acquire();
    try {
      return stripe.path.takeSlot(size, cost, tally);
    } finally {
      release(stripe);
    }
  }

  public @Nullable HeapSlot tryTakeArrayOfStripe(int size, int cost, int tally) {
    ThreadCache stripe = stripes.acquire();
    try {
      return stripe.path.takeArray(size, cost, tally);
    } finally {
      release(stripe);
    }
  }

  /** {@link ShortPath#putSlot}, on any thread. */
  public boolean tryPutSlot(long slot, int size, int tally) {
    ThreadCache cache = acquire();
    try {
      return cache.path.putSlot(slot, size, tally);
    } finally {
      release(cache);
    }
  }

  /** The stripe that the calling thread tries first, without its lock. */
  public ThreadCache anyCache() {
    return stripes.usual();
  }

  /** Pays a cost from the calling thread's allowance, and says whether that ran out. */
  public boolean overspends(int cost, LongSupplier allowances) {
    ThreadCache cache = acquire();
    try {
      return cache.counts().overspends(cost, allowances);
    } finally {
      release(cache);
    }
  }

  /** Asking Netty for the loop is cheap only on its own threads. Others wait for {@link #enrol}. */
  public @Nullable ThreadCache ownCache() {
    ThreadCache cache = loops.table.own();
    return cache == null && Thread.currentThread() instanceof FastThreadLocalThread
        ? loops.enrol()
        : cache;
  }

  /** Gives the calling thread a cache of its own, if it runs an event loop and has none yet. */
  public void enrol() {
    if (loops.table.own() == null && !Threads.isVirtual(Thread.currentThread())) {
      loops.enrol();
    }
  }

  /** Takes back what dead threads left, and what a loop borrowed beyond its share. */
  public void tidy() {
    loops.retireDead();
    loops.all().stream().filter(LoopCache::isOverdrawn).forEach(LoopCache::askToFlush);
  }

  /** Flushes the caches that the calling thread can reach, and asks the other loops to follow. */
  public void flush() {
    tidy();
    stripes.flush();
    ThreadCache own = loops.table.own();
    if (own != null) {
      own.flush();
    }
    loopsToFlush().forEach(LoopCache::askToFlush);
  }

  /** Has the other event loops flush their caches, and waits a moment for them. */
  public void awaitFlush() {
    List<LoopCache> caches = loopsToFlush();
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

  /** The other event loops that have something cached. */
  private List<LoopCache> loopsToFlush() {
    return loops.all().stream()
        .filter(loop -> loop.thread != Thread.currentThread() && !loop.cache.isEmpty())
        .toList();
  }

  /**
   * Has each event loop let go of its cache, and use the stripes.
   *
   * @param afterEach runs on each loop that does so later
   * @return true once all have
   */
  public boolean close(Runnable afterEach) {
    return loops.close(afterEach);
  }

  public boolean isLockedByCurrentThread() {
    return loops.isLockedByCurrentThread() || stripes.isLockedByCurrentThread();
  }
}
