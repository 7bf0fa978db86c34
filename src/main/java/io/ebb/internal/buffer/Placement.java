package io.ebb.internal.buffer;

import io.ebb.internal.guard.Shadow;
import io.ebb.internal.os.Region;
import io.ebb.internal.pool.Pool;
import io.ebb.internal.space.Handle;
import org.jspecify.annotations.Nullable;

/**
 * A buffer's memory apart from the buffer, for all that is off the fast path.
 *
 * @param size the buffer's capacity, which is what the pool counts
 * @param held the size that the memory was taken for; more than the capacity after some shrinks,
 *     and for alignment
 * @param shadow set if the memory is the guard's, which the pool then only counts
 */
record Placement(
    Pool pool, Region region, long handle, int size, int held, @Nullable Shadow shadow) {

  /** Takes over memory that was just allocated, and frees it if the Java heap is full. */
  static Placement pooled(Pool pool, long handle, int size, int held) {
    try {
      return new Placement(pool, pool.regionOf(handle), handle, size, held, null);
    } catch (OutOfMemoryError e) {
      pool.free(handle, held, size);
      throw e;
    }
  }

  /** Like {@link #pooled}, for the guard's memory. */
  static Placement guarded(Pool pool, Shadow shadow, int size) {
    try {
      Placement placement =
          new Placement(pool, shadow.region(), Handle.foreign(shadow.offset()), size, size, shadow);
      pool.countAllocated(size);
      return placement;
    } catch (OutOfMemoryError e) {
      shadow.release();
      throw e;
    }
  }

  Placement resized(int newSize, int newHeld) {
    return new Placement(pool, region, handle, newSize, newHeld, shadow);
  }

  void free(@Nullable Wiper wiper) {
    if (wiper != null) {
      wiper.wipe(region, Handle.offset(handle), held);
    }
    if (shadow == null) {
      pool.free(handle, held, size);
    } else {
      shadow.release();
      pool.countFreed(size);
    }
  }
}
