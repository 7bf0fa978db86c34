package io.ebb.internal.cache;

import io.ebb.internal.jvm.StripedCounters;
import io.ebb.internal.jvm.Threads;
import io.ebb.internal.small.Arena;
import io.ebb.internal.small.Arenas;
import io.ebb.internal.small.SizeClasses;
import io.ebb.internal.space.Handle;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Picks the cache or arena that serves the calling thread: its own if it runs an event loop, else a
 * stripe, and as the last resort an arena with no cache.
 *
 * <p>Any thread may call this.
 */
public final class Caches {
  private static final long FLUSH_WAIT_MILLIS = 1000;

  private static final int LIVE_BUFFERS = 0;
  private static final int LIVE_BYTES = 1;
  private static final int BY_TIER = 2;

  static {
    // Now, because an initializer that meets a full Java heap leaves its class broken for good.
    try {
      MethodHandles.lookup().ensureInitialized(SlotCache.class);
      MethodHandles.lookup().ensureInitialized(Usage.class);
    } catch (IllegalAccessException e) {
      throw new LinkageError("A class can't reach its own package", e);
    }
  }

  private final Arenas arenas;
  private final LoopCaches loops;
  private final Stripes stripes;
  private final Arena uncached;

  /** For the threads that have no cache at hand. */
  private final StripedCounters counts = new StripedCounters();

  /**
   * Creates the caches of one pool.
   *
   * @param afterRetirement runs when an event loop's cache has ended, and its slots are free
   */
  public Caches(Arenas arenas, CacheBudget budget, Runnable afterRetirement) {
    this.arenas = arenas;
    this.loops = new LoopCaches(arenas, budget, afterRetirement);
    this.stripes = new Stripes(arenas);
    this.uncached = arenas.adopt("no cache");
  }

  /** For the fast path to keep, since each step from object to object shows there. */
  public CacheTable table() {
    return loops.table;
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

  /**
   * A slot, counted as a live buffer, or {@link Handle#OVER_LIMIT} or {@link Handle#NEEDS_MAPPING}.
   */
  public long allocateSlot(int size, int live) {
    SlotCache cache = ownCache();
    if (cache != null) {
      long handle = cache.take(size, live);
      return handle != Handle.NOT_CACHED ? handle : cache.refillAndTake(size, live);
    }
    Stripes.Stripe stripe = stripes.acquire();
    if (stripe == null) {
      long handle = uncached.takeSlot(SizeClasses.of(size));
      if (Handle.isReal(handle)) {
        countAllocated(live);
      }
      return handle;
    }
    try {
      long handle = stripe.take(size, live);
      if (handle != Handle.NOT_CACHED) {
        return handle;
      }
      cache = Threads.isVirtual(Thread.currentThread()) ? null : loops.enrol();
      return (cache != null ? cache : stripe).refillAndTake(size, live);
    } finally {
      stripes.release(stripe);
    }
  }

  /** Frees a slot and counts its buffer out. */
  public void freeSlot(long handle, int size) {
    SlotCache cache = ownCache();
    if (cache != null) {
      cache.put(handle, size);
      return;
    }
    Stripes.Stripe stripe = stripes.acquire();
    if (stripe == null) {
      arenas.homeOf(handle).freeSlot(handle);
      countFreed(size);
      return;
    }
    try {
      stripe.put(handle, size);
    } finally {
      stripes.release(stripe);
    }
  }

  /** The arena behind the cache that would serve the calling thread. */
  public Arena arena() {
    SlotCache cache = ownCache();
    if (cache != null) {
      return cache.arena();
    }
    Stripes.Stripe stripe = stripes.acquire();
    if (stripe == null) {
      return uncached;
    }
    stripes.release(stripe); // The arena has a lock of its own.
    return stripe.arena();
  }

  /** Counts in a buffer whose memory isn't a slot. */
  public void countAllocated(int size) {
    LoopCache cache = loops.current();
    if (cache != null) {
      cache.allocatedElsewhere(size);
    } else {
      counts.add(BY_TIER + Usage.tierOf(size), 1);
      counts.add(LIVE_BUFFERS, 1);
      counts.add(LIVE_BYTES, size);
    }
  }

  /** Counts out a buffer whose memory isn't a slot. */
  public void countFreed(int size) {
    LoopCache cache = loops.current();
    if (cache != null) {
      cache.freed(size);
    } else {
      counts.add(LIVE_BYTES, -size);
      counts.add(LIVE_BUFFERS, -1);
    }
  }

  /** Counts a buffer's change of capacity. */
  public void countResized(int change) {
    LoopCache cache = loops.current();
    if (cache != null) {
      cache.resized(change);
    } else {
      counts.add(LIVE_BYTES, change);
    }
  }

  private List<SlotCache> all() {
    List<SlotCache> caches = stripes.caches();
    caches.addAll(loops.roster().caches());
    return caches;
  }

  public int count() {
    return all().size();
  }

  public long cachedBytes() {
    return all().stream().mapToLong(SlotCache::cachedBytes).sum();
  }

  /** The counts of the whole pool. */
  public Usage usage() {
    LoopCaches.Roster roster = loops.roster();
    Usage sum =
        new Usage(
                counts.sum(LIVE_BUFFERS),
                counts.sum(LIVE_BYTES),
                counts.sum(BY_TIER),
                counts.sum(BY_TIER + 1),
                counts.sum(BY_TIER + 2),
                0,
                0)
            .plus(roster.retired());
    for (SlotCache cache : roster.caches()) {
      sum = sum.plus(cache.usage());
    }
    for (SlotCache cache : stripes.caches()) {
      sum = sum.plus(cache.usage());
    }
    return sum;
  }

  /** Takes back what dead threads left, and what a loop borrowed beyond its share. */
  public void tidy() {
    loops.retireDead();
    loops.roster().caches().stream().filter(LoopCache::isOverdrawn).forEach(LoopCache::askToFlush);
  }

  /** Flushes the caches that the calling thread can reach, and asks the other loops to follow. */
  public void flush() {
    tidy();
    stripes.flush();
    LoopCache own = loops.current();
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
    return loops.roster().caches().stream()
        .filter(cache -> cache.thread != Thread.currentThread() && cache.cachedBytes() > 0)
        .toList();
  }

  /** Ends the caches. False if one was out of reach, so that this has to be called again. */
  public boolean close() {
    boolean stripesClosed = stripes.close();
    return loops.close() && stripesClosed;
  }

  public boolean isLockedByCurrentThread() {
    return loops.isLockedByCurrentThread();
  }
}
