package io.ebb.internal.memory.small;

import io.ebb.internal.memory.page.EmptyPages;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.memory.space.Invariants;
import io.ebb.internal.memory.space.Mapping;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A page-aligned area cut into equal slots. A slot in a cache or a queue counts as in use.
 *
 * <p>Guarded by its arena's lock.
 */
final class Run {
  private static final int MIN_SIZE = 64 * 1024;
  private static final int MAX_SIZE = 256 * 1024;
  private static final int MIN_SLOTS = 4;

  // Links of RunLists.
  @Nullable Run previous;
  @Nullable Run next;
  boolean listed;

  /** Whether its chunk is out of circulation, or between two arenas. */
  boolean withdrawn;

  private final int sizeClass;
  private final int size;
  private final int slotSize;
  private final int slotCount;

  /** A bit for each free slot. It lives here because a stale view can write to any free slot. */
  private final long[] free;

  private int freeCount;
  private int lowestFreeWord;
  private @Nullable Mapping mapping;
  private long firstSlot;

  Run(int sizeClass, int size) {
    this.sizeClass = sizeClass;
    this.size = size;
    slotSize = SizeClasses.size(sizeClass);
    slotCount = size / slotSize;
    freeCount = slotCount;
    free = new long[(slotCount + 63) >>> 6];
    Arrays.fill(free, -1L);
    free[free.length - 1] = -1L >>> -slotCount;
  }

  /** The size of a class's runs: the smallest whose unused end is slight, or else the best. */
  static int sizeFor(int sizeClass, int pageSize) {
    int slotSize = SizeClasses.size(sizeClass);
    int best = MAX_SIZE;
    for (int size = MIN_SIZE; size < MAX_SIZE; size += pageSize) {
      if (size / slotSize >= MIN_SLOTS) {
        if (size % slotSize <= size / 128) {
          return size;
        }
        if ((long) (size % slotSize) * best < (long) (best % slotSize) * size) {
          best = size;
        }
      }
    }
    return best;
  }

  /** Puts the run on its memory. It is built first, so that a full Java heap loses no area. */
  void attach(Mapping memory, int offset) {
    mapping = memory;
    firstSlot = Handle.ofSlot(memory, offset, sizeClass);
  }

  private Mapping mapping() {
    return Objects.requireNonNull(mapping);
  }

  long firstSlot() {
    return firstSlot;
  }

  int sizeClass() {
    return sizeClass;
  }

  int offset() {
    return Handle.offset(firstSlot);
  }

  int size() {
    return size;
  }

  int slotSize() {
    return slotSize;
  }

  boolean contains(long slot) {
    return slot >= firstSlot && slot < firstSlot + size;
  }

  int usedSlots() {
    return slotCount - freeCount;
  }

  boolean isFull() {
    return freeCount == 0;
  }

  boolean isEmpty() {
    return freeCount == slotCount;
  }

  private int lowestFree() {
    while (free[lowestFreeWord] == 0) {
      lowestFreeWord++;
    }
    return (lowestFreeWord << 6) + Long.numberOfTrailingZeros(free[lowestFreeWord]);
  }

  /**
   * Moves the lowest stretch of free slots, up to {@code most}, to a receiver. Returns how many:
   * none if the limit has no room. Must not be full.
   */
  int moveTo(SlotReceiver receiver, int most) {
    int slot = lowestFree();
    int count = Math.min(most, Long.numberOfTrailingZeros(~(free[slot >>> 6] >>> slot)));
    long first = firstSlot + (long) slot * slotSize;
    if (!mapping().use(Handle.offset(first), count * slotSize)) {
      return 0;
    }
    free[slot >>> 6] &= ~(-1L >>> -count << slot);
    freeCount -= count;
    receiver.addStretch(first, slotSize, count);
    return count;
  }

  private long take(int slot) {
    long handle = firstSlot + (long) slot * slotSize;
    if (!mapping().use(Handle.offset(handle), slotSize)) {
      return Handle.OVER_LIMIT;
    }
    free[slot >>> 6] &= ~(1L << slot);
    freeCount--;
    return handle;
  }

  /**
   * The lowest free slot that the limit has room for, such as one on a page that is resident
   * anyway, or else {@link Handle#OVER_LIMIT}. Must not be full.
   */
  long takeAny() {
    long handle = Handle.OVER_LIMIT;
    for (int slot = lowestFree(); slot < slotCount && handle == Handle.OVER_LIMIT; slot++) {
      if (isFree(slot)) {
        handle = take(slot);
      }
    }
    return handle;
  }

  void free(long handle) {
    int slot = (int) (handle - firstSlot) / slotSize;
    // Not Invariants.check: loading that class, or the message, takes Java heap in a release.
    if (isFree(slot)) {
      throw new IllegalStateException("A slot was freed twice");
    }
    free[slot >>> 6] |= 1L << slot;
    freeCount++;
    lowestFreeWord = Math.min(lowestFreeWord, slot >>> 6);
  }

  private boolean isFree(int slot) {
    return (free[slot >>> 6] & (1L << slot)) != 0;
  }

  void reportFree(EmptyPages empty) {
    empty.run(offset(), size, free, slotCount, slotSize);
  }

  void validate() {
    int counted = 0;
    for (int slot = 0; slot < slotCount; slot++) {
      if (isFree(slot)) {
        counted++;
        Invariants.check(slot >>> 6 >= lowestFreeWord, "a free slot lies below the hint");
      } else {
        mapping().validateInUse(offset() + slot * slotSize, slotSize);
      }
    }
    Invariants.check(counted == freeCount, "a run miscounts its free slots");
    Invariants.check(!isEmpty(), "an empty run was kept");
    Invariants.check(listed != isFull(), "a run must be listed exactly while it has a free slot");
  }
}
