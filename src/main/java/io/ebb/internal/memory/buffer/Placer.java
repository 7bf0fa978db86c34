package io.ebb.internal.memory.buffer;

import io.ebb.internal.memory.heap.HeapPool;
import io.ebb.internal.memory.heap.HeapSlot;
import io.ebb.internal.memory.heap.HeapSlot.Slab;
import io.ebb.internal.memory.pool.Pool;
import io.ebb.internal.memory.small.SizeClasses;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.netty.Alignment;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import org.jspecify.annotations.Nullable;

/**
 * Finds the memory for one source's buffers off the short path: for a new one, and for a new
 * capacity. Whoever has the buffer calls this. A call that fails leaves the buffer as it was.
 */
final class Placer {
  private final Pool pool;
  private final @Nullable Wiper wiper;
  private final int directTally;
  private final int heapTally;

  Placer(Pool pool, @Nullable Wiper wiper, int directTally, int heapTally) {
    this.pool = pool;
    this.wiper = wiper;
    this.directTally = directTally;
    this.heapTally = heapTally;
  }

  Os os() {
    return pool.space().os();
  }

  /** Gives a new buffer its memory. */
  void place(EbbBuffer buffer, @Nullable Loan loan) {
    int size = buffer.capacity();
    if (!buffer.isDirect()) {
      moveTo(buffer, pool.allocateArray(size, false, heapTally, size), size);
    } else if (loan != null) {
      moveTo(buffer, loan, size, size);
    } else {
      moveTo(buffer, pool.allocate(Alignment.padded(size), false, directTally, size), size);
    }
  }

  /** The capacity up to which a buffer can grow where it is. */
  int sizeOf(Region region, long handle) {
    if (region instanceof HeapSlot slot) {
      return slot.length;
    }
    return region instanceof Loan loan ? loan.length : pool.sizeOf(handle);
  }

  boolean isCacheable(Region region, long handle) {
    return sizeOf(region, handle) <= SizeClasses.MAX_SIZE && Handle.isSlot(handle);
  }

  /** Gives a buffer memory for its new capacity, which the caller then sets. */
  void resize(EbbBuffer buffer, int newSize) {
    int change = newSize - buffer.capacity();
    // Views remember the old bounds, so a buffer that has some gives up none of its memory.
    boolean stays = buffer.hasViews() && newSize <= sizeOf(buffer.region, buffer.handle);
    if (stays || !(buffer.isDirect() ? moveDirect(buffer, newSize) : moveArray(buffer, newSize))) {
      wipeFrom(buffer, newSize);
      pool.countResized(buffer.isDirect() ? directTally : heapTally, change);
    }
  }

  /** False if the buffer stays where it is. */
  private boolean moveArray(EbbBuffer buffer, int newSize) {
    int length = sizeOf(buffer.region, buffer.handle);
    if (newSize <= length && (newSize > length / 2 || HeapPool.lengthFor(newSize) == length)) {
      return false;
    }
    int change = newSize - buffer.capacity();
    moveTo(buffer, pool.allocateArray(newSize, change > 0, heapTally, change), newSize);
    return true;
  }

  /** False if the buffer stays where it is, perhaps with more or less memory there. */
  private boolean moveDirect(EbbBuffer buffer, int newSize) {
    int size = Alignment.padded(newSize);
    int change = newSize - buffer.capacity();
    long target = Handle.OVER_LIMIT;
    if (buffer.region instanceof Loan loan) {
      Loan another = loan.another(size);
      if (another != null) {
        moveTo(buffer, another, newSize, change);
        return true;
      }
    } else {
      boolean misaligned = pool.isMisaligned(buffer.handle, size);
      if (change < 0 && (misaligned || pool.isTooBigFor(buffer.handle, size))) {
        target =
            pool.tryAllocate(size, directTally, change); // A shrink must work at the limit too.
      }
      if (target == Handle.OVER_LIMIT
          && (change < 0 || !misaligned)
          && resizeInPlace(buffer, size)) {
        return false;
      }
    }
    if (target == Handle.OVER_LIMIT) {
      target = pool.allocate(size, change > 0, directTally, change);
    }
    moveTo(buffer, target, newSize);
    return true;
  }

  private boolean resizeInPlace(EbbBuffer buffer, int size) {
    wipeFrom(buffer, size); // While it is still this buffer's.
    long resized = pool.resize(buffer.handle, size);
    if (resized != Handle.OVER_LIMIT) {
      buffer.handle = resized;
    }
    return resized != Handle.OVER_LIMIT;
  }

  private void moveTo(EbbBuffer buffer, long handle, int newSize) {
    moveTo(buffer, pool.space().mappingOf(handle).region(), handle, newSize);
  }

  private void moveTo(EbbBuffer buffer, HeapSlot slot, int newSize) {
    moveTo(buffer, slot, (long) slot.start, newSize);
  }

  private void moveTo(EbbBuffer buffer, Loan loan, int newSize, int live) {
    pool.countAllocated(newSize, directTally, live);
    moveTo(buffer, loan, (long) loan.start, newSize);
  }

  /** The new memory was counted in with just the change, so that no move passes for demand. */
  private void moveTo(EbbBuffer buffer, Region region, long handle, int newSize) {
    if (buffer.region != Region.NOWHERE) {
      int kept = Math.min(buffer.capacity(), newSize);
      RegionCopies.copy(buffer.region, buffer.offset(), region, Handle.offset(handle), kept);
      free(buffer.region, buffer.handle, 0);
    }
    buffer.region = region;
    buffer.handle = handle;
  }

  /** It needs no Java heap. */
  void free(Region region, long handle, int live) {
    if (wiper != null) {
      wiper.wipe(region, Handle.offset(handle), sizeOf(region, handle));
    }
    if (region instanceof HeapSlot slot) {
      pool.freeArray(slot, heapTally, live);
    } else if (region instanceof Loan loan) {
      loan.release();
      pool.countFreed(directTally, live);
    } else {
      pool.free(handle, directTally, live);
    }
  }

  void countLostArray(int sizeClass, int length, @Nullable Slab slab, int live) {
    pool.heap().countLost(sizeClass, length, slab);
    pool.countFreed(heapTally, live);
  }

  private void wipeFrom(EbbBuffer buffer, int from) {
    if (wiper != null) {
      int end = Math.min(buffer.capacity(), sizeOf(buffer.region, buffer.handle));
      wiper.wipe(buffer.region, buffer.offset() + from, end - from);
    }
  }
}
