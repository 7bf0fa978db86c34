package io.ebb.internal.heap;

import io.ebb.internal.heap.Stripes.Stripe;
import io.ebb.internal.jvm.Threads;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Picks the cache or heap that serves the calling thread: its own if it runs an event loop, else a
 * stripe, and as the last resort a heap with no cache.
 *
 * <p>Any thread may call this. {@link Handle#NONE} means that the limit has no room.
 */
final class SmallBuffers {
  private final Heaps heaps;
  private final LoopCaches loops;
  private final Stripes stripes;
  private final Heap uncached;
  private final Counts counts;

  SmallBuffers(Heaps heaps, LoopCaches loops, Stripes stripes, Counts counts) {
    this.heaps = heaps;
    this.loops = loops;
    this.stripes = stripes;
    this.counts = counts;
    this.uncached = heaps.adopt("no cache");
  }

  /**
   * The cache of this thread's event loop. Asking Netty for the loop is cheap only on its own
   * threads, so any other is asked when a stripe has to refill.
   */
  private @Nullable LoopCache ownCache() {
    LoopCache cache = loops.current();
    return cache == null && Thread.currentThread() instanceof FastThreadLocalThread
        ? loops.enrol()
        : cache;
  }

  /** A slot, counted as a live buffer. */
  long allocateSlot(int size) {
    SlotCache cache = ownCache();
    if (cache != null) {
      return takeOrRefill(cache, size);
    }
    Stripe stripe = stripes.acquire();
    if (stripe == null) {
      long handle = uncached.takeSlot(SizeClasses.of(size));
      if (handle != Handle.NONE) {
        counts.allocated(size);
      }
      return handle;
    }
    try {
      long handle = stripe.take(size);
      if (handle != Handle.NONE) {
        return handle;
      }
      cache = Threads.isVirtual(Thread.currentThread()) ? null : loops.enrol();
      return (cache != null ? cache : stripe).refillAndTake(size);
    } finally {
      stripes.release(stripe);
    }
  }

  private static long takeOrRefill(SlotCache cache, int size) {
    long handle = cache.take(size);
    return handle != Handle.NONE ? handle : cache.refillAndTake(size);
  }

  /** Frees a slot and counts its buffer out. */
  void freeSlot(long handle, int size) {
    SlotCache cache = ownCache();
    if (cache != null) {
      cache.put(handle, size);
      return;
    }
    Stripe stripe = stripes.acquire();
    if (stripe == null) {
      heaps.homeOf(handle).freeOneSlot(handle);
      counts.freed(size);
      return;
    }
    try {
      stripe.put(handle, size);
    } finally {
      stripes.release(stripe);
    }
  }

  /** An area, which the caller has to count. */
  long allocateArea(int size) {
    SlotCache cache = ownCache();
    if (cache != null) {
      return cache.heap().allocateArea(size);
    }
    Stripe stripe = stripes.acquire();
    if (stripe == null) {
      return uncached.allocateArea(size);
    }
    stripes.release(stripe); // The heap has a lock of its own.
    return stripe.heap().allocateArea(size);
  }

  List<SlotCache> caches() {
    List<SlotCache> caches = stripes.caches();
    caches.addAll(loops.roster().caches());
    return caches;
  }

  Usage usage() {
    LoopCaches.Roster roster = loops.roster();
    Usage sum = counts.usage().plus(roster.retired());
    for (SlotCache cache : roster.caches()) {
      sum = sum.plus(cache.usage());
    }
    for (SlotCache cache : stripes.caches()) {
      sum = sum.plus(cache.usage());
    }
    return sum;
  }

  /** Flushes the caches that the calling thread can reach without waiting. */
  void flushReachable() {
    loops.retireDead();
    stripes.flush();
    LoopCache own = loops.current();
    if (own != null) {
      own.flush();
    }
  }

  /** The other event loops that have something cached. */
  List<LoopCache> loopsToFlush() {
    return loops.roster().caches().stream()
        .filter(cache -> cache.thread != Thread.currentThread() && cache.cachedBytes() > 0)
        .toList();
  }

  /** Ends the caches. False if one was out of reach, so that this has to be called again. */
  boolean close() {
    boolean stripesClosed = stripes.close();
    return loops.close() && stripesClosed;
  }
}
