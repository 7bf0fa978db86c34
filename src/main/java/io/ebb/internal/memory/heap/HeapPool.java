package io.ebb.internal.memory.heap;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.memory.heap.HeapSlot.Slab;
import io.ebb.internal.memory.small.SizeClasses;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Makes the arrays, and keeps a bounded number of idle ones: those of up to 4 MiB that no cache has
 * room for. Any thread may call this, and only {@link #allocate} needs Java heap.
 */
public final class HeapPool {
  private static final int LARGEST_POOLED = 4 << 20;
  private static final int STEPS_LOG = 4;

  /** Tiny arrays cost more than their bytes, and each pass walks the idle ones. */
  private static final int MOST_IDLE_OF_A_CLASS = 1024;

  private static final long NOT_YET_SEEN = Long.MAX_VALUE;

  // G1 gives an array of half a region or more whole regions, so each of 512 KiB or 1 MiB would
  // take twice its size. Where there are many, they share slabs, as Netty's do.
  private static final int SMALLEST_IN_SLABS = (256 << 10) + 1;
  private static final int LARGEST_IN_SLABS = 1 << 20;
  private static final int USUAL_SLAB = 4 << 20;
  private static final int ARRAY_HEADER = 64;

  /** Up to here a growing buffer gets room in proportion, which keeps its copying linear. */
  private static final long LARGEST_WITH_ROOM = Runtime.getRuntime().maxMemory() / 8;

  private final long mostIdleBytes;
  private final AtomicLong heldBytes = new AtomicLong();
  private final AtomicLong givenBackBytes = new AtomicLong();
  private final ShortLock lock = new ShortLock();

  // By class, and guarded by the lock.
  private final @Nullable HeapSlot[] newest = new HeapSlot[classOf(LARGEST_POOLED) + 1];
  private final int[] idleSlots = new int[newest.length];
  private final int[] slotsInSlabs = new int[newest.length];

  /** Of arrays that hold no buffer. */
  private long idleBytes;

  public HeapPool(long mostIdleBytes) {
    this.mostIdleBytes = mostIdleBytes;
  }

  /** The classes of slots go on above 64 KiB, with 16 for each doubling. */
  private static int classOf(int size) {
    if (size <= SizeClasses.MAX_SIZE) {
      return SizeClasses.of(size);
    }
    int shift = stepShift(size);
    int doublings = shift - stepShift(SizeClasses.MAX_SIZE + 1);
    return SizeClasses.COUNT + ((doublings - 1) << STEPS_LOG) + ((size - 1) >>> shift);
  }

  private static int stepShift(int size) {
    return Integer.SIZE - 1 - STEPS_LOG - Integer.numberOfLeadingZeros(size - 1);
  }

  /** The length of the slot that a size gets. */
  public static int lengthFor(int size) {
    if (size <= SizeClasses.MAX_SIZE) {
      return SizeClasses.size(SizeClasses.of(size));
    }
    return size > LARGEST_POOLED ? size : (((size - 1) >>> stepShift(size)) + 1) << stepShift(size);
  }

  public HeapSlot allocate(int size, boolean growing) {
    if (size > LARGEST_POOLED) {
      int length = growing && size <= Math.min(LARGEST_WITH_ROOM, 1 << 30) ? size + size / 2 : size;
      return counted(new HeapSlot(new byte[length], HeapSlot.UNPOOLED, 0, length, null));
    }
    int sizeClass = classOf(size);
    HeapSlot idle = takeIdle(sizeClass);
    if (idle != null) {
      return idle;
    }
    int length = lengthFor(size);
    return length >= SMALLEST_IN_SLABS && length <= LARGEST_IN_SLABS
        ? newSlab(sizeClass, length)
        : counted(new HeapSlot(reusableArray(length), sizeClass, 0, length, null));
  }

  /**
   * One byte more than any buffer gets. {@code ByteBufUtil.getBytes} and its like hand out an array
   * that a buffer fills exactly, without a copy, and their callers keep it after the release.
   */
  private static byte[] reusableArray(int length) {
    return new byte[length + 1];
  }

  private HeapSlot counted(HeapSlot made) {
    heldBytes.addAndGet(made.length);
    return made;
  }

  /** Returns its first slot, and keeps the others. Slabs grow with the use of their class. */
  private HeapSlot newSlab(int sizeClass, int length) {
    long inUse = (long) slotsInSlabs[sizeClass] * length; // A race is harmless.
    int most = length > USUAL_SLAB / 8 ? 2 * USUAL_SLAB : USUAL_SLAB;
    // Just under a power of two, which fills whole regions.
    long bytes = Math.min(most, Long.highestOneBit(inUse)) - ARRAY_HEADER;
    Slab slab = new Slab();
    slab.slots = (int) Math.max(1, bytes / length);
    byte[] array = reusableArray(slab.slots * length);
    HeapSlot[] slots = new HeapSlot[slab.slots];
    for (int i = 0; i < slots.length; i++) {
      slots[i] = new HeapSlot(array, sizeClass, i * length, length, slab);
    }
    heldBytes.addAndGet((long) slots.length * length);
    lock.lock();
    try {
      slotsInSlabs[sizeClass] += slots.length;
      for (int i = slots.length - 1; i > 0; i--) {
        keep(slots[i]);
      }
    } finally {
      lock.unlock();
    }
    return slots[0];
  }

  private @Nullable HeapSlot takeIdle(int sizeClass) {
    if (newest[sizeClass] == null) {
      return null; // A burst needs no lock, and a race costs only an array.
    }
    lock.lock();
    try {
      return pop(sizeClass);
    } finally {
      lock.unlock();
    }
  }

  /** Puts up to {@code most} idle slots into an array, and returns how many. */
  public int takeIdle(int sizeClass, @Nullable HeapSlot[] into, int from, int most) {
    int count = 0;
    if (most > 0 && newest[sizeClass] != null) {
      lock.lock();
      try {
        while (count < most && newest[sizeClass] != null) {
          into[from + count++] = pop(sizeClass);
        }
      } finally {
        lock.unlock();
      }
    }
    return count;
  }

  private @Nullable HeapSlot pop(int sizeClass) {
    HeapSlot slot = newest[sizeClass];
    if (slot != null) {
      newest[sizeClass] = slot.older;
      slot.older = null;
      idleSlots[sizeClass]--;
      idleBytes -= slot.freeableBytes();
      if (slot.slab != null) {
        slot.slab.idleSlots--;
      }
    }
    return slot;
  }

  public void free(HeapSlot slot) {
    lock.lock();
    try {
      keepIfRoom(slot);
    } finally {
      lock.unlock();
    }
  }

  public void free(@Nullable HeapSlot[] slots, int from, int to) {
    lock.lock();
    try {
      for (int i = from; i < to; i++) {
        keepIfRoom(Objects.requireNonNull(slots[i]));
      }
    } finally {
      lock.unlock();
    }
  }

  private void keepIfRoom(HeapSlot slot) {
    if (slot.slab != null) {
      keep(slot);
      if (idleBytes > mostIdleBytes && slot.freeableBytes() > 0) {
        forgetIdle(slot.sizeClass, Long.MIN_VALUE, slot.slab);
      }
    } else if (slot.sizeClass != HeapSlot.UNPOOLED
        && idleSlots[slot.sizeClass] < MOST_IDLE_OF_A_CLASS
        && idleBytes + slot.length <= mostIdleBytes) {
      keep(slot);
    } else {
      countGone(slot.length);
    }
  }

  private void keep(HeapSlot slot) {
    slot.older = newest[slot.sizeClass];
    slot.setIdleSince(NOT_YET_SEEN);
    newest[slot.sizeClass] = slot;
    idleSlots[slot.sizeClass]++;
    if (slot.slab != null) {
      slot.slab.idleSlots++;
    }
    idleBytes += slot.freeableBytes();
  }

  /** Counts out the slot of a buffer that was collected without a release. */
  public void countLost(int sizeClass, int length, @Nullable Slab slab) {
    lock.lock();
    try {
      if (slab != null) {
        slotsInSlabs[sizeClass]--;
        slab.slots--;
        idleBytes += slab.idleSlots == slab.slots ? (long) length * slab.slots : 0;
      }
      countGone(length);
    } finally {
      lock.unlock();
    }
  }

  private void countGone(int length) {
    heldBytes.addAndGet(-length);
    givenBackBytes.addAndGet(length);
  }

  /** Starts the wait of the newly idle arrays, and forgets those that have waited so long. */
  public void trim(long now, long delay) {
    for (int sizeClass = 0; sizeClass < newest.length; sizeClass++) {
      lock.lock();
      try {
        HeapSlot slot = newest[sizeClass];
        for (; slot != null && slot.idleSince == NOT_YET_SEEN; slot = slot.older) {
          slot.setIdleSince(now);
        }
        forgetIdle(sizeClass, now - delay, null);
      } finally {
        lock.unlock();
      }
    }
  }

  /** Forgets one slab, and the arrays that have been idle since a time. A slab goes as a whole. */
  private void forgetIdle(int sizeClass, long since, @Nullable Slab slab) {
    HeapSlot newer = null;
    for (HeapSlot slot = newest[sizeClass]; slot != null; slot = slot.older) {
      boolean due =
          slot.slab == null
              ? slot.idleSince <= since
              : slot.slab.idleSince <= since || slot.slab == slab;
      if (due && slot.freeableBytes() > 0) {
        if (newer == null) {
          newest[sizeClass] = slot.older;
        } else {
          newer.older = slot.older;
        }
        if (slot.slab != null) {
          slot.slab.slots--;
          slot.slab.idleSlots--;
          slotsInSlabs[sizeClass]--;
        }
        idleSlots[sizeClass]--;
        idleBytes -= slot.length;
        countGone(slot.length);
      } else {
        newer = slot;
      }
    }
  }

  /** The slots of live buffers, and the cached and idle ones. */
  public long heldBytes() {
    return heldBytes.get();
  }

  public long givenBackBytes() {
    return givenBackBytes.get();
  }

  public long idleBytes() {
    lock.lock();
    try {
      return idleBytes;
    } finally {
      lock.unlock();
    }
  }
}
