package io.ebb.internal.memory.cache;

import io.ebb.internal.jvm.Classes;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.memory.heap.HeapPool;
import io.ebb.internal.memory.small.Arena;
import io.ebb.internal.memory.small.Arenas;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives each loop and stripe a cache, and adds up their counts. Any thread may call this. */
public final class Seats {
  static {
    Classes.initialize(MethodHandles.lookup(), SlotStacks.class, Counts.class, Usage.class);
  }

  private final Arenas arenas;
  private final HeapPool heap;
  private final CacheBudget directBudget;
  private final CacheBudget heapBudget;
  private final ShortLock lock = new ShortLock();

  /** Replaced under the lock. There are as many as there have been caches at one time. */
  private volatile ThreadCache[] all = {};

  public Seats(Arenas arenas, CacheBudget directBudget, HeapPool heap, CacheBudget heapBudget) {
    this.arenas = arenas;
    this.directBudget = directBudget;
    this.heap = heap;
    this.heapBudget = heapBudget;
  }

  /** A cache for an event loop's thread, or for null a stripe. */
  ThreadCache newCache(@Nullable Thread thread, String name) {
    lock.lock();
    try {
      ThreadCache cache = vacancy(thread == null);
      cache.thread = thread;
      cache.name = name;
      return cache;
    } finally {
      lock.unlock();
    }
  }

  private ThreadCache vacancy(boolean forStripe) {
    for (ThreadCache cache : all) {
      if (cache.name == null && !forStripe) {
        return cache;
      }
    }
    // Any thread can flush a stripe, so it pins nothing that a request at the limit needs.
    CacheBudget budget = forStripe ? null : directBudget;
    ThreadCache[] more = Arrays.copyOf(all, all.length + 1);
    more[all.length] = new ThreadCache(arenas, budget, new ArrayStacks(heap, heapBudget));
    all = more;
    return more[more.length - 1];
  }

  /** The counts of the kind of memory that a tally is of. */
  public Usage usage(int tally) {
    Usage sum = Usage.ZERO;
    for (ThreadCache cache : all) {
      sum = sum.plus(cache.counts.usage(tally));
    }
    return sum;
  }

  public long bytesOf(int tally) {
    return Arrays.stream(all).mapToLong(cache -> cache.counts.bytesOf(tally)).sum();
  }

  private Stream<ThreadCache> caches() {
    return Arrays.stream(all).filter(cache -> cache.name != null);
  }

  public int cacheCount() {
    return (int) caches().count();
  }

  public long cachedDirectBytes() {
    return caches().mapToLong(ThreadCache::cachedDirectBytes).sum();
  }

  public long cachedHeapBytes() {
    return caches().mapToLong(cache -> cache.arrays.cachedBytes()).sum();
  }

  /** The threads or stripes that use an arena now. */
  public List<String> ownersOf(Arena arena) {
    return Arrays.stream(all)
        .filter(cache -> cache.arena == arena)
        .map(cache -> cache.name)
        .filter(Objects::nonNull)
        .toList();
  }
}
