package io.ebb.internal.pool;

import io.ebb.internal.cache.CacheBudget;
import io.ebb.internal.cache.CacheTable;
import io.ebb.internal.cache.Caches;
import io.ebb.internal.cache.SlotCache;
import io.ebb.internal.large.BuddyChunks;
import io.ebb.internal.large.HugeMappings;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import io.ebb.internal.release.DemandGauge;
import io.ebb.internal.release.Sweeper;
import io.ebb.internal.small.Arenas;
import io.ebb.internal.small.SizeClasses;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Limit;
import io.ebb.internal.space.Mappings;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * All memory of one kind, direct or heap. An event loop's cache serves most calls; the rest go to
 * the {@link Tiers}, and at the limit are tried again after a reclaim.
 *
 * <p>Any thread that holds no lock may call this. A call that fails changes nothing.
 */
public final class Pool {
  /** In place of a handle: the leak tracker is to have this buffer, and no memory was taken. */
  public static final long PICKED = -3;

  /** A reclaim makes this much more room than its request needs, to serve the next ones too. */
  private static final long SPARE_ROOM = 1 << 20;

  /** Another thread can take the room that a reclaim made, so each kind is tried several times. */
  private static final int MODEST_RECLAIMS = 3;

  private static final int FULL_RECLAIMS = 3;

  private final Mappings mappings;
  private final Caches caches;
  private final CacheTable loopCaches;
  private final Tiers tiers;
  private final Sweeper sweeper;
  private final DemandGauge gauge;
  private final PoolStats stats;
  private final Shortage shortage;
  private final boolean paged;

  public Pool(Os os, Limit limit, CacheBudget budget, Shortage shortage) {
    this.shortage = shortage;
    mappings = new Mappings(os, limit);
    paged = mappings.isPaged();
    BuddyChunks blocks = new BuddyChunks(mappings);
    HugeMappings huge = new HugeMappings(mappings);
    Arenas arenas = new Arenas(mappings, blocks);
    caches = new Caches(arenas, budget, () -> sweeper().sweepIfClosed());
    loopCaches = caches.table();
    tiers = new Tiers(mappings, caches, arenas, blocks, huge);
    sweeper = new Sweeper(mappings, blocks, huge, arenas, caches);
    gauge = sweeper.gauge();
    stats = new PoolStats(tiers, sweeper);
  }

  /**
   * Memory for a new buffer.
   *
   * @throws OutOfMemoryError if the limit or the OS has no room, even after a reclaim
   */
  public long allocate(int size) {
    if (size <= SizeClasses.MAX_SIZE) {
      SlotCache cache = loopCaches.current();
      if (cache != null) {
        long handle = cache.take(size, size);
        if (handle != Handle.NOT_CACHED) {
          return handle;
        }
      }
    }
    return allocateInTier(size);
  }

  /**
   * True at random, with a chance of 1 − e<sup>−cost</sup>, whatever came before. On an event loop
   * it is a countdown, which is cheaper than a random number for each call.
   */
  public boolean picks(float cost) {
    return picks(loopCaches.current(), cost);
  }

  private static boolean picks(@Nullable SlotCache cache, float cost) {
    if (cache != null) {
      return cache.picks(cost);
    }
    // The chance is below the cost, so the first test spares most calls the second.
    double draw = ThreadLocalRandom.current().nextDouble();
    return draw < cost && draw < -Math.expm1(-cost);
  }

  /** Like {@link #allocate(int)}, but returns {@link #PICKED} if it {@link #picks} the call. */
  public long allocateUnlessPicked(int size, float cost) {
    SlotCache cache = loopCaches.current();
    if (picks(cache, cost)) {
      return PICKED;
    }
    long handle =
        cache != null && size <= SizeClasses.MAX_SIZE ? cache.take(size, size) : Handle.NOT_CACHED;
    return handle != Handle.NOT_CACHED ? handle : allocateInTier(size);
  }

  private long allocateInTier(int size) {
    long handle = allocate(size, size, false);
    gauge.afterGrowth(size);
    return handle;
  }

  /**
   * Lets the releaser see growth through {@link #allocate(int, int, boolean)} or {@link #resize}.
   */
  public void afterGrowth(int size) {
    gauge.afterGrowth(size);
  }

  /**
   * Like {@link #allocate(int)}, for memory that may be larger than its buffer.
   *
   * @param live the capacity of the buffer, which is counted in
   * @param growing whether the buffer is likely to grow again
   */
  public long allocate(int size, int live, boolean growing) {
    long handle;
    try {
      handle = tiers.allocate(size, live, growing);
    } catch (OutOfMemoryError e) {
      return reclaimOrRefuse(size, live, growing, MODEST_RECLAIMS);
    }
    return handle != Handle.OVER_LIMIT ? handle : reclaimOrRefuse(size, live, growing, 0);
  }

  /**
   * Memory that is to be had without a reclaim, or {@link Handle#OVER_LIMIT}, Ebb's or the OS's.
   */
  public long tryAllocate(int size, int live) {
    try {
      return tiers.allocate(size, live, false);
    } catch (OutOfMemoryError e) {
      return Handle.OVER_LIMIT;
    }
  }

  private long reclaimOrRefuse(int size, int live, boolean growing, int firstRound) {
    int rounds = size > mappings.limit().max() ? 0 : MODEST_RECLAIMS + FULL_RECLAIMS;
    for (int round = firstRound; round < rounds; round++) {
      boolean full = round >= MODEST_RECLAIMS;
      reclaim(full ? Sweeper.ALL : roomFor(size) << round);
      mappings.awaitMaps();
      try {
        long handle = tiers.allocate(size, live, growing);
        if (handle != Handle.OVER_LIMIT) {
          return handle;
        }
      } catch (OutOfMemoryError e) {
        if (full) {
          throw shortage.explain(size, e);
        }
        round = MODEST_RECLAIMS - 1; // What the OS lacks can't be measured.
      }
    }
    throw shortage.refuse(size, stats);
  }

  private long roomFor(int size) {
    return paged ? size + SPARE_ROOM : Math.max(size + SPARE_ROOM, BuddyChunks.CHUNK_SIZE);
  }

  private void reclaim(long room) {
    sweeper.reclaim(room);
    if (mappings.limit().room() < room) {
      shortage.reclaimElsewhere(room);
    }
  }

  /** The region of new memory. It can run out of Java heap, and the caller then frees that. */
  public Region regionOf(long handle) {
    return mappings.regionOf(handle);
  }

  /** Whether pages go back one by one, or only whole regions do, once nothing refers to them. */
  public boolean isPaged() {
    return paged;
  }

  /** Frees the memory of a buffer whose capacity is {@code size}. It never fails. */
  public void free(long handle, int size) {
    free(handle, size, size);
  }

  /** Frees memory of a size, and counts out its buffer, whose capacity is {@code live}. */
  public void free(long handle, int size, int live) {
    if (Handle.isSlot(handle)) {
      SlotCache cache = loopCaches.current();
      if (cache != null) {
        cache.put(handle, live);
        return;
      }
    }
    freeInTier(handle, size, live);
  }

  private void freeInTier(long handle, int size, int live) {
    tiers.free(handle, size, live);
    sweeper.afterFree(live);
  }

  /** The capacity up to which a buffer can grow where it is, whatever its neighbours do. */
  public int reservedSize(long handle, int size) {
    return tiers.reservedSize(handle, size);
  }

  /** Changes the size of memory in place, if there is room. Shrinking always works. */
  public boolean resize(long handle, int oldSize, int newSize) {
    return tiers.resize(handle, oldSize, newSize)
        || (!Handle.isSlot(handle) && reclaimAndGrow(handle, oldSize, newSize));
  }

  /** A move needs room for both copies. While there is none, room for the growth alone may do. */
  private boolean reclaimAndGrow(long handle, int oldSize, int newSize) {
    Limit limit = mappings.limit();
    for (int round = 0; round < MODEST_RECLAIMS && limit.room() < newSize; round++) {
      if (newSize > limit.max()) {
        return false;
      }
      reclaim(roomFor(round == 0 ? newSize - oldSize : newSize));
      if (tiers.resize(handle, oldSize, newSize)) {
        return true;
      }
    }
    return false;
  }

  /** Counts a change of capacity that moved no memory. */
  public void countResized(int change) {
    caches.countResized(change);
  }

  /** Whether a buffer that shrinks to {@code size} had better move than stay where it is. */
  public boolean isTooBigFor(long handle, int size) {
    return tiers.isTooBigFor(handle, size);
  }

  /** Counts in a buffer whose memory comes from elsewhere. */
  public void countAllocated(int size) {
    caches.countAllocated(size);
  }

  /** Counts out a buffer that {@link #countAllocated} counted in. */
  public void countFreed(int size) {
    caches.countFreed(size);
    sweeper.afterFree(size);
  }

  public Sweeper sweeper() {
    return sweeper;
  }

  public PoolStats stats() {
    return stats;
  }
}
