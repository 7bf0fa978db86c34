package io.ebb.internal.heap;

import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import java.lang.invoke.MethodHandles;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * All memory of one kind, direct or heap. It sends each request to its tier:
 *
 * <pre>
 *   ≤ 64 KiB   a slot, through a cache       ≤ 4 MiB   a buddy block
 *   ≤ 256 KiB  an area of a bitmap chunk     above     a mapping of its own
 * </pre>
 *
 * <p>Any thread may call this. A call that fails changes nothing.
 */
public final class Pool {
  /** What a pool needs from its allocator when memory runs short. */
  public interface Shortage {
    /** Gives back all that can be given back now. */
    void reclaim();

    /** Counts a refusal, and words it. */
    OutOfMemoryError refuse(int size);
  }

  static final int MAX_SMALL = 256 * 1024;

  /** Another thread can take what one reclaim freed, so a request gets several. */
  private static final int RECLAIMS_BEFORE_REFUSAL = 3;

  /** A growing buffer looks for this many times its size, to make its next steps in place. */
  private static final int ROOM_TO_GROW = 8;

  static {
    // Now, because an initializer that meets a full Java heap leaves its class broken for good.
    try {
      MethodHandles.lookup().ensureInitialized(SlotCache.class);
      MethodHandles.lookup().ensureInitialized(HeapChunk.class);
    } catch (IllegalAccessException e) {
      throw new LinkageError("A class can't reach its own package", e);
    }
  }

  final Mappings mappings;
  final BuddyChunks blocks;
  final HugeMappings huge;
  final Heaps heaps;
  final SmallBuffers small;

  private final LoopCaches loops;
  private final Counts counts = new Counts();
  private final Sweeper sweeper;
  private final Shortage shortage;
  private final boolean paged;

  public Pool(Os os, Limit limit, Shortage shortage) {
    this.shortage = shortage;
    paged = os.givesPagesBack();
    mappings = new Mappings(os, limit);
    blocks = new BuddyChunks(mappings);
    huge = new HugeMappings(mappings);
    heaps = new Heaps(mappings, blocks, counts);
    sweeper = new Sweeper(this, os);
    loops = new LoopCaches(heaps, sweeper::afterRetirement);
    small = new SmallBuffers(heaps, loops, new Stripes(heaps), counts);
  }

  /**
   * Memory for a new buffer.
   *
   * @throws OutOfMemoryError if the limit or the OS has no room, even after a reclaim
   */
  public long allocate(int size) {
    if (size <= SizeClasses.MAX_SIZE) {
      LoopCache cache = loops.current();
      if (cache != null) {
        long handle = cache.take(size);
        if (handle != Handle.NONE) {
          return handle;
        }
      }
    }
    return allocate(size, false);
  }

  /**
   * True at random, with a chance of 1 − e<sup>−cost</sup>, whatever came before. On an event loop
   * it is a countdown, which is cheaper than a random number for each call.
   */
  public boolean picks(float cost) {
    return picks(loops.current(), cost);
  }

  private static boolean picks(@Nullable LoopCache cache, float cost) {
    if (cache != null) {
      return cache.picks(cost);
    }
    // The chance is below the cost, so the first test spares most calls the second.
    double draw = ThreadLocalRandom.current().nextDouble();
    return draw < cost && draw < -Math.expm1(-cost);
  }

  /** Like {@link #allocate(int)}, but returns {@link Handle#NONE} if it {@link #picks} the call. */
  public long allocateUnlessPicked(int size, float cost) {
    LoopCache cache = loops.current();
    if (picks(cache, cost)) {
      return Handle.NONE;
    }
    long handle = cache != null && size <= SizeClasses.MAX_SIZE ? cache.take(size) : Handle.NONE;
    return handle != Handle.NONE ? handle : allocate(size, false);
  }

  /** Like {@link #allocate(int)}. A buffer that is {@code growing} is likely to grow again. */
  public long allocate(int size, boolean growing) {
    long handle = tryAllocate(size, growing);
    return handle != Handle.NONE ? handle : reclaimOrRefuse(size, growing);
  }

  private long reclaimOrRefuse(int size, boolean growing) {
    for (int i = 0; i < RECLAIMS_BEFORE_REFUSAL; i++) {
      shortage.reclaim();
      // This time a failure of the OS goes to the caller, with its reason.
      long handle = allocateInTier(size, growing);
      if (handle != Handle.NONE) {
        return handle;
      }
    }
    throw shortage.refuse(size);
  }

  /** Memory for a new buffer if it is to be had without a reclaim, or else {@link Handle#NONE}. */
  public long tryAllocate(int size, boolean growing) {
    try {
      return allocateInTier(size, growing);
    } catch (OutOfMemoryError e) {
      return Handle.NONE;
    }
  }

  private long allocateInTier(int size, boolean growing) {
    if (size <= SizeClasses.MAX_SIZE) {
      return small.allocateSlot(size);
    }
    long handle;
    if (size > BuddyChunk.SIZE) {
      if (size > Os.MAX_REGION_SIZE) {
        throw new OutOfMemoryError(
            "A buffer of " + size + " bytes was requested; the largest is " + Os.MAX_REGION_SIZE);
      }
      handle = huge.allocate(size, growing);
    } else if (growing && mappings.isPaged()) {
      handle = blocks.allocate(size, Math.min(BuddyChunk.SIZE, ROOM_TO_GROW * size));
    } else {
      handle = size > MAX_SMALL ? blocks.allocate(size, size) : small.allocateArea(size);
    }
    if (handle != Handle.NONE) {
      counts.allocated(size);
    }
    return handle;
  }

  /** Whether free memory goes back page by page, even while its region is reachable. */
  public boolean isPaged() {
    return paged;
  }

  public Region regionOf(long handle) {
    return mappings.regionOf(handle);
  }

  /** Frees the memory of a buffer whose capacity is {@code size}. It never fails. */
  public void free(long handle, int size) {
    if (Handle.isSlot(handle)) {
      LoopCache cache = loops.current();
      if (cache != null) {
        cache.put(handle, size);
        return;
      }
    }
    freeInTier(handle, size);
  }

  private void freeInTier(long handle, int size) {
    if (Handle.isSlot(handle)) {
      small.freeSlot(handle, size);
    } else {
      switch (Handle.kind(handle)) {
        case Handle.AREA -> heaps.homeOf(handle).freeArea(handle);
        case Handle.BLOCK -> blocks.free(handle, size);
        default -> huge.free(handle);
      }
      counts.freed(size);
    }
    sweeper.afterFree(size);
  }

  /** The capacity up to which {@link #resize} is certain to succeed. */
  public int reservedSize(long handle, int size) {
    return switch (Handle.kind(handle)) {
      case Handle.AREA -> HeapChunk.unitsFor(size) * HeapChunk.UNIT;
      case Handle.BLOCK -> blocks.blockSize(size);
      case Handle.HUGE -> size;
      default -> SizeClasses.size(Handle.kind(handle));
    };
  }

  /** Changes a buffer's size where it is, if there is room. Shrinking always works. */
  public boolean resize(long handle, int oldSize, int newSize) {
    boolean done =
        switch (Handle.kind(handle)) {
          case Handle.AREA ->
              newSize <= MAX_SMALL && heaps.homeOf(handle).resizeArea(handle, newSize);
          case Handle.BLOCK ->
              newSize <= BuddyChunk.SIZE && blocks.resize(handle, oldSize, newSize);
          case Handle.HUGE -> huge.resize(handle, newSize);
          default -> newSize <= SizeClasses.size(Handle.kind(handle));
        };
    if (done) {
      countResized(newSize - oldSize);
    }
    return done;
  }

  /** Counts a change of capacity that moved no memory. */
  public void countResized(int change) {
    LoopCache cache = loops.current();
    if (cache != null) {
      cache.resized(change);
    } else {
      counts.resized(change);
    }
  }

  /** Whether a buffer that shrinks to {@code size} would waste much by staying where it is. */
  public boolean isTooBigFor(long handle, int size) {
    int kind = Handle.kind(handle);
    return switch (kind) {
      case Handle.AREA, Handle.BLOCK -> size <= SizeClasses.MAX_SIZE;
      case Handle.HUGE -> huge.isTooBigFor(handle, size);
      default -> size <= SizeClasses.size(kind) / 2 && SizeClasses.of(size) != kind;
    };
  }

  /** Counts in a buffer whose memory comes from elsewhere. */
  public void countAllocated(int size) {
    counts.allocated(size);
  }

  /** Counts out a buffer that {@link #countAllocated} counted in. */
  public void countFreed(int size) {
    counts.freed(size);
    sweeper.afterFree(size);
  }

  public Sweeper sweeper() {
    return sweeper;
  }

  public PoolStats stats() {
    return new PoolStats(this);
  }

  void retireDeadLoops() {
    loops.retireDead();
  }
}
