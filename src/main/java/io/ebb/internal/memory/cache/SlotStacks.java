package io.ebb.internal.memory.cache;

import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.memory.small.Arena;
import io.ebb.internal.memory.small.Arenas;
import io.ebb.internal.memory.small.SizeClasses;
import io.ebb.internal.memory.small.SlotReceiver;
import io.ebb.internal.memory.space.Handle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The stacks of direct memory. A slot of any arena may sit here; it goes home when its stack
 * overflows or is flushed.
 */
final class SlotStacks extends SizedStacks implements SlotReceiver {
  private static final OutOfLine<Arena, SlotReceiver> REFILL = new OutOfLine<>(Arena::refill);
  private static final OutOfLine<Arenas, SlotStacks> FREE =
      new OutOfLine<>((arenas, own, from, to) -> arenas.free(own.arena, own.slots, from, to));

  /** Handles, so that the garbage collector has no reference to track. */
  final long[] slots = new long[PLACES];

  /** Refills start at one slot and double, so that a nearly idle thread holds next to nothing. */
  private final byte[] lastRefill = new byte[SizeClasses.COUNT];

  private final Arenas arenas;
  private final Arena arena;
  private final Counts counts;

  SlotStacks(Arenas arenas, Arena arena, Counts counts, @Nullable CacheBudget budget) {
    super(budget);
    this.arenas = arenas;
    this.arena = arena;
    this.counts = counts;
  }

  /** The newest slot of a class, or {@link Handle#NOT_CACHED}. */
  static long pop(int[] marks, long[] slots, int sizeClass) {
    int top = marks[topOf(sizeClass)];
    long slot = slots[top];
    if (slot != Handle.NOT_CACHED) {
      marks[topOf(sizeClass)] = top - 1;
    }
    return slot;
  }

  /** Like {@link #pop}, but goes on to the arena, and answers as that does if it has no slot. */
  long take(int sizeClass) {
    if (!hasSlot(sizeClass)) {
      int count = Math.max(1, Math.min(2 * lastRefill[sizeClass], fullDepth(sizeClass) / 2));
      if (count > 1) {
        deepen(sizeClass, 2 * count);
      }
      // One slot needs no place under the ceiling: it is taken at once.
      long failure = REFILL.call(arena, this, sizeClass, Math.min(count, depth(sizeClass) + 1));
      if (!hasSlot(sizeClass)) {
        return failure;
      }
      lastRefill[sizeClass] = (byte) count;
    }
    return pop(marks, slots, sizeClass);
  }

  @Override
  public boolean offer(long slot) {
    int place = push(marks, Handle.sizeClass(slot));
    if (place != FULL) {
      slots[place] = slot;
    }
    return place != FULL;
  }

  /** Like {@link #offer}, but never fails. */
  void put(long slot) {
    if (!offer(slot)) {
      makeRoom(Handle.sizeClass(slot));
      if (!offer(slot)) {
        addStretch(slot, 0, 1);
        shed(Handle.sizeClass(slot), 1);
      }
    }
  }

  @Override
  public void addStretch(long first, int slotSize, int count) {
    int mark = topOf(Handle.sizeClass(first));
    int top = marks[mark] + count;
    for (int i = 0; i < count; i++) {
      slots[top - i] = first + (long) i * slotSize;
    }
    marks[mark] = top;
  }

  @Override
  public boolean hasSlot(int sizeClass) {
    return marks[topOf(sizeClass)] >= bottomOf(sizeClass);
  }

  /** Those of one run, since each cold run costs several cache misses. Others' go into a queue. */
  @Override
  int slotsToShed(int sizeClass) {
    int bottom = bottomOf(sizeClass);
    int half = super.slotsToShed(sizeClass);
    return arenas.homeOf(slots[bottom]) == arena
        ? arenas.countInSameRun(slots, bottom, bottom + half)
        : half;
  }

  @Override
  void shed(int sizeClass, int count) {
    int bottom = bottomOf(sizeClass);
    int kept = count(sizeClass) - count;
    try {
      counts.sentHome(FREE.call(arenas, this, bottom, bottom + count));
    } finally {
      // Should the stack overflow half way, slots may be lost, but none is both cached and free.
      System.arraycopy(slots, bottom + count, slots, bottom, kept);
      marks[topOf(sizeClass)] -= count;
    }
  }

  @Override
  void flush() {
    super.flush();
    Arrays.fill(lastRefill, (byte) 0);
  }
}
