package io.ebb.internal.memory.heap;

import io.ebb.internal.os.Region;
import org.jspecify.annotations.Nullable;

/**
 * The memory of one heap buffer: an array, or a part of a {@link Slab}. Only its buffer, a cache or
 * the pool refers to it, so it is collected with a buffer that nobody released.
 */
public final class HeapSlot extends Region {
  /** The class of an array that is too large to keep. */
  static final int UNPOOLED = -1;

  public final int sizeClass;
  public final int start;
  public final int length;
  public final @Nullable Slab slab;

  // The pool uses these while it has the slot, under its lock.
  @Nullable HeapSlot older;
  long idleSince;

  /**
   * Counts the slots that share one array. It doesn't refer to that. Guarded by the pool's lock.
   */
  public static final class Slab {
    int slots;
    int idleSlots;
    long idleSince;
  }

  HeapSlot(byte[] array, int sizeClass, int start, int length, @Nullable Slab slab) {
    super(array);
    this.sizeClass = sizeClass;
    this.start = start;
    this.length = length;
    this.slab = slab;
  }

  void setIdleSince(long time) {
    idleSince = time;
    if (slab != null) {
      slab.idleSince = time;
    }
  }

  /** The bytes that forgetting this idle slot and its idle neighbours would free. */
  long freeableBytes() {
    return slab == null ? length : slab.idleSlots == slab.slots ? (long) length * slab.slots : 0;
  }
}
