package io.ebb.internal.memory.cache;

import io.ebb.internal.memory.heap.HeapPool;
import io.ebb.internal.memory.heap.HeapSlot;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The stacks of heap memory. What they have no room for goes to the heap pool. */
final class ArrayStacks extends SizedStacks {
  /** Null above each top, or the array of a buffer that is never released couldn't be collected. */
  final @Nullable HeapSlot[] slots = new HeapSlot[PLACES];

  private final HeapPool pool;

  ArrayStacks(HeapPool pool, CacheBudget budget) {
    super(budget);
    this.pool = pool;
  }

  static @Nullable HeapSlot pop(int[] marks, @Nullable HeapSlot[] slots, int sizeClass) {
    int top = marks[topOf(sizeClass)];
    HeapSlot slot = slots[top];
    if (slot != null) {
      slots[top] = null;
      marks[topOf(sizeClass)] = top - 1;
    }
    return slot;
  }

  /** Like {@link #pop}, but first fills an empty stack by half from the pool's idle slots. */
  @Nullable HeapSlot take(int sizeClass) {
    if (count(sizeClass) == 0) {
      deepen(sizeClass, 2 * depth(sizeClass) + 2);
      marks[topOf(sizeClass)] +=
          pool.takeIdle(sizeClass, slots, bottomOf(sizeClass), depth(sizeClass) / 2);
    }
    return pop(marks, slots, sizeClass);
  }

  private boolean offer(HeapSlot slot) {
    int place = push(marks, slot.sizeClass);
    if (place != FULL) {
      slots[place] = slot;
    }
    return place != FULL;
  }

  /** Like {@link #offer}, but never fails. */
  void put(HeapSlot slot) {
    if (!offer(slot)) {
      makeRoom(slot.sizeClass);
      if (!offer(slot)) {
        pool.free(slot);
      }
    }
  }

  @Override
  void shed(int sizeClass, int count) {
    int bottom = bottomOf(sizeClass);
    int kept = count(sizeClass) - count;
    try {
      pool.free(slots, bottom, bottom + count);
    } finally {
      System.arraycopy(slots, bottom + count, slots, bottom, kept);
      Arrays.fill(slots, bottom + kept, bottom + kept + count, null);
      marks[topOf(sizeClass)] -= count;
    }
  }
}
