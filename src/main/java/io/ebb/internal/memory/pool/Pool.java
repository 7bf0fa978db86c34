package io.ebb.internal.memory.pool;

import io.ebb.internal.jvm.Clock;
import io.ebb.internal.memory.cache.CacheBudget;
import io.ebb.internal.memory.cache.Caches;
import io.ebb.internal.memory.cache.Seats;
import io.ebb.internal.memory.cache.ThreadCache;
import io.ebb.internal.memory.heap.HeapPool;
import io.ebb.internal.memory.heap.HeapSlot;
import io.ebb.internal.memory.large.BuddyChunks;
import io.ebb.internal.memory.release.ReleaseDelay;
import io.ebb.internal.memory.release.Releaser;
import io.ebb.internal.memory.release.Releaser.Layers;
import io.ebb.internal.memory.small.Arenas;
import io.ebb.internal.memory.small.SizeClasses;
import io.ebb.internal.memory.space.AddressSpace;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.memory.space.Limit;
import io.ebb.internal.os.Os;
import org.jspecify.annotations.Nullable;

/**
 * All memory of one allocator, for the calls that an event loop's stacks don't serve at once:
 *
 * <pre>
 *   direct, ≤ 64 KiB   a slot, through a cache
 *           ≤ 4 MiB    a block of a buddy chunk, or from a loop's cache
 *           above      a span of the address space
 *   heap               an array, through a cache if it is ≤ 64 KiB
 * </pre>
 *
 * <p>Any thread that holds no lock may call this. A call that fails changes nothing, and a free
 * never fails. Each names the {@linkplain Counts tally} that counts its buffer, and as {@code live}
 * what it adds to the capacities in that tally or takes from them.
 */
public final class Pool {
  /** A growing buffer looks for this many times its size, to make its next steps in place. */
  private static final int ROOM_TO_GROW = 8;

  /** A reclaim makes this much more room than its request needs, to serve the next ones too. */
  private static final long SPARE_ROOM = 1 << 20;

  /** Another thread can take the room that a reclaim made, so each kind is tried several times. */
  private static final int MODEST_RECLAIMS = 3;

  private static final int FULL_RECLAIMS = 3;

  /**
   * The caches may keep so much of the Java heap in idle arrays, and the heap pool as much again.
   */
  private static final long IDLE_ARRAY_BYTES = Runtime.getRuntime().maxMemory() / 32;

  private final Limit limit;
  private final AddressSpace space;
  private final BuddyChunks blocks;
  private final Arenas arenas;
  private final HeapPool heap;
  private final Caches caches;
  private final Releaser releaser;
  private final PoolStats stats;
  private final Shortage shortage;

  /**
   * Creates a pool with no memory.
   *
   * @param delay null if passes give nothing back
   */
  public Pool(Os os, Limit limit, @Nullable ReleaseDelay delay, Clock clock, Shortage shortage) {
    this.limit = limit;
    this.shortage = shortage;
    space = new AddressSpace(os, limit);
    blocks = new BuddyChunks(space);
    arenas = new Arenas(space, blocks);
    heap = new HeapPool(IDLE_ARRAY_BYTES);
    CacheBudget budget = CacheBudget.forSlots(limit.max(), os.pageSize(), limit.shared().cached());
    Seats seats = new Seats(arenas, budget, heap, CacheBudget.forArrays(IDLE_ARRAY_BYTES));
    caches = new Caches(seats);
    Layers layers = new Layers(space, blocks, arenas, heap, seats, caches);
    releaser = new Releaser(layers, delay, clock);
    stats = new PoolStats(layers, budget, releaser);
    limit.addReclaimer(releaser::reclaim);
  }

  public AddressSpace space() {
    return space;
  }

  public Caches caches() {
    return caches;
  }

  public Releaser releaser() {
    return releaser;
  }

  public PoolStats stats() {
    return stats;
  }

  /**
   * Direct memory.
   *
   * @param growing whether the buffer is likely to grow again
   * @throws OutOfMemoryError if the limit or the OS has no room, even after a reclaim
   */
  public long allocate(int size, boolean growing, int tally, int live) {
    if (size > Os.MAX_REGION_SIZE && size <= limit.max()) {
      throw new OutOfMemoryError(
          "A buffer of " + size + " bytes was requested; the largest is " + Os.MAX_REGION_SIZE);
    }
    int rounds = size > limit.max() ? 0 : MODEST_RECLAIMS + FULL_RECLAIMS;
    for (int round = 0; ; round++) {
      try {
        long handle = allocateInTier(size, growing, tally, live);
        if (handle != Handle.OVER_LIMIT) {
          return handle;
        }
      } catch (Os.Refusal refusal) {
        if (round > MODEST_RECLAIMS) {
          throw shortage.explain(size, refusal);
        }
        round = MODEST_RECLAIMS; // What the OS lacks can't be measured.
      }
      if (round >= rounds
          && (round > 2 * rounds || rounds == 0 || !shortage.freeWhatWasDropped())) {
        throw shortage.refuse(size, stats);
      }
      limit.reclaim(round >= MODEST_RECLAIMS ? Releaser.ALL : roomFor(size) << round);
      space.awaitMaps();
    }
  }

  private long roomFor(int size) {
    return Math.max(size + SPARE_ROOM, space.isPaged() ? 0 : BuddyChunks.CHUNK_SIZE);
  }

  /** Direct memory that is to be had without a reclaim, or else {@link Handle#OVER_LIMIT}. */
  public long tryAllocate(int size, int tally, int live) {
    try {
      return allocateInTier(size, false, tally, live);
    } catch (OutOfMemoryError e) {
      return Handle.OVER_LIMIT;
    }
  }

  private long allocateInTier(int size, boolean growing, int tally, int live) {
    if (size <= SizeClasses.MAX_SIZE) {
      return allocateSlot(size, tally, live);
    }
    ThreadCache own = caches.ownCache();
    long handle;
    if (size <= BuddyChunks.CHUNK_SIZE) {
      handle = allocateBlock(own, size, growing && space.isPaged());
    } else {
      handle = space.allocate(size, growing);
    }
    if (handle != Handle.OVER_LIMIT) {
      ThreadCache cache = own != null ? own : caches.acquire();
      cache.counts().allocated(tally, size, live);
      release(cache);
    }
    return handle;
  }

  private long allocateBlock(@Nullable ThreadCache own, int size, boolean growing) {
    long cached =
        own == null || growing ? Handle.NOT_CACHED : own.takeBlock(blocks.blockSizeFor(size));
    if (cached != Handle.NOT_CACHED) {
      return cached;
    }
    int room = growing ? Math.min(BuddyChunks.CHUNK_SIZE, ROOM_TO_GROW * size) : size;
    return blocks.allocate((own != null ? own : caches.anyCache()).arena().blocks(), size, room);
  }

  private long allocateSlot(int size, int tally, int live) {
    while (true) { // Another thread can take the chunk that was added for this one.
      ThreadCache cache = caches.acquire();
      long handle;
      try {
        handle = cache.takeSlot(size);
        if (Handle.isReal(handle)) {
          cache.counts().allocated(tally, size, live);
        }
      } finally {
        release(cache);
      }
      if (handle != Handle.NEEDS_CHUNK) {
        return handle;
      }
      if (!arenas.addChunk(cache.arena(), SizeClasses.of(size))) {
        return Handle.OVER_LIMIT;
      }
    }
  }

  /** Lets go of a cache, and tells the releaser how its live bytes have changed. */
  private void release(ThreadCache cache) {
    long change;
    try {
      change = cache.counts().takeChange(limit.activatedBytes());
    } finally {
      caches.release(cache);
    }
    if (change != 0) {
      releaser.gauge().add(change);
    }
  }

  public void free(long handle, int tally, int live) {
    ThreadCache own = caches.ownCache();
    if (Handle.isBlock(handle)) {
      if (own == null || !own.offerBlock(handle)) {
        blocks.free(handle);
      }
    } else if (!Handle.isSlot(handle)) {
      space.free(handle);
    }
    ThreadCache cache = own != null ? own : caches.acquire();
    try {
      if (Handle.isSlot(handle)) {
        cache.putSlot(handle);
      }
      cache.counts().freed(tally, live);
    } finally {
      release(cache);
    }
  }

  /** The capacity up to which a buffer can grow where it is, whatever its neighbours do. */
  public int sizeOf(long handle) {
    if (Handle.isSlot(handle)) {
      return SizeClasses.size(Handle.sizeClass(handle));
    }
    return Handle.isBlock(handle) ? BuddyChunks.sizeOf(handle) : space.sizeOf(handle);
  }

  /**
   * Resizes direct memory where it is, and counts nothing. Shrinking always works.
   *
   * @return its new handle, or {@link Handle#OVER_LIMIT} if the buffer has to move
   */
  public long resize(long handle, int newSize) {
    if (Handle.isSlot(handle)) {
      return newSize <= sizeOf(handle) ? handle : Handle.OVER_LIMIT;
    }
    long resized = resizeInTier(handle, newSize);
    // A move needs room for both copies. While there is none, room for the growth alone may do.
    for (int round = 0; round < MODEST_RECLAIMS && resized == Handle.OVER_LIMIT; round++) {
      if (limit.room() >= newSize || newSize > limit.max()) {
        break;
      }
      limit.reclaim(roomFor(round == 0 ? newSize - sizeOf(handle) : newSize));
      resized = resizeInTier(handle, newSize);
    }
    return resized;
  }

  private long resizeInTier(long handle, int newSize) {
    if (Handle.isBlock(handle)) {
      return newSize > BuddyChunks.CHUNK_SIZE ? Handle.OVER_LIMIT : blocks.resize(handle, newSize);
    }
    return space.resize(handle, Math.max(1, newSize)) ? handle : Handle.OVER_LIMIT;
  }

  /** Whether a buffer that shrinks to {@code size} had better move than stay where it is. */
  public boolean isTooBigFor(long handle, int size) {
    if (Handle.isSlot(handle)) {
      return SizeClasses.of(size) != Handle.sizeClass(handle) && size <= sizeOf(handle) / 2;
    }
    if (Handle.isBlock(handle)) {
      return size <= SizeClasses.MAX_SIZE;
    }
    return size <= BuddyChunks.CHUNK_SIZE
        || (!space.isPaged() && size < space.mappingOf(handle).region().size() / 2);
  }

  /** A buffer of whole pages must start on one, for {@code O_DIRECT}. Only a slot may not. */
  public boolean isMisaligned(long handle, int size) {
    int inPage = space.pageSize() - 1;
    return size > 0 && (size & inPage) == 0 && (Handle.offset(handle) & inPage) != 0;
  }

  public HeapSlot allocateArray(int size, boolean growing, int tally, int live) {
    HeapSlot slot = null;
    if (size <= SizeClasses.MAX_SIZE) {
      ThreadCache cache = caches.acquire();
      try {
        slot = cache.takeArray(size);
      } finally {
        caches.release(cache);
      }
    }
    slot = slot != null ? slot : heap.allocate(size, growing);
    countAllocated(size, tally, live);
    return slot;
  }

  public void freeArray(HeapSlot slot, int tally, int live) {
    if (slot.length > SizeClasses.MAX_SIZE) {
      heap.free(slot);
    }
    ThreadCache cache = caches.acquire();
    try {
      if (slot.length <= SizeClasses.MAX_SIZE) {
        cache.putArray(slot);
      }
      cache.counts().freed(tally, live);
    } finally {
      caches.release(cache);
    }
  }

  public HeapPool heap() {
    return heap;
  }

  public void countAllocated(int size, int tally, int live) {
    ThreadCache cache = caches.acquire();
    cache.counts().allocated(tally, size, live);
    release(cache);
  }

  public void countFreed(int tally, int live) {
    ThreadCache cache = caches.acquire();
    cache.counts().freed(tally, live);
    release(cache);
  }

  public void countResized(int tally, int change) {
    ThreadCache cache = caches.acquire();
    cache.counts().resized(tally, change);
    release(cache);
  }
}
