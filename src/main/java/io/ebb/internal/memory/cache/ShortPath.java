package io.ebb.internal.memory.cache;

import io.ebb.internal.memory.heap.HeapSlot;
import io.ebb.internal.memory.small.SizeClasses;
import io.ebb.internal.memory.space.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Takes a slot from one cache, or puts one there, and counts it. This holds the cache's arrays
 * itself, since each step from object to object shows in the time of an allocation.
 *
 * <p>Only the cache's owner may take or put. Each call either does all its work, or changes
 * nothing.
 */
public class ShortPath {
  /** The event loop that may use this without a lock. It is null from that loop's end on. */
  @Nullable Thread thread;

  private final long[] counts;
  private final int[] slotMarks;
  private final long[] slots;
  private final int[] arrayMarks;
  private final @Nullable HeapSlot[] arrays;

  protected ShortPath(ThreadCache cache) {
    counts = cache.counts.words;
    slotMarks = cache.slots.marks;
    slots = cache.slots.slots;
    arrayMarks = cache.arrays.marks;
    arrays = cache.arrays.slots;
  }

  /** Any thread may ask: a stale view of the owner is never the caller itself. */
  public final boolean isOwn() {
    return thread == Thread.currentThread();
  }

  public final boolean isInUse() {
    return thread != null;
  }

  /**
   * {@link Handle#NOT_CACHED} if there is none, or if the thread's allowance can't pay the cost.
   */
  public final long takeSlot(int size, int cost, int tally) {
    long slot =
        Counts.affords(counts, cost)
            ? SlotStacks.pop(slotMarks, slots, SizeClasses.of(size))
            : Handle.NOT_CACHED;
    if (slot != Handle.NOT_CACHED) {
      Counts.cached(counts, tally, size, cost);
    }
    return slot;
  }

  public final @Nullable HeapSlot takeArray(int size, int cost, int tally) {
    HeapSlot slot =
        Counts.affords(counts, cost)
            ? ArrayStacks.pop(arrayMarks, arrays, SizeClasses.of(size))
            : null;
    if (slot != null) {
      Counts.cached(counts, tally, size, cost);
    }
    return slot;
  }

  /** Pays a cost from the allowance, unless that is too small. */
  public final boolean pays(int cost) {
    return Counts.pays(counts, cost);
  }

  /** False if its stack is full. */
  public final boolean putSlot(long slot, int size, int tally) {
    int place = SizedStacks.push(slotMarks, Handle.sizeClass(slot));
    if (place != SizedStacks.FULL) {
      slots[place] = slot;
      Counts.freed(counts, tally, size);
    }
    return place != SizedStacks.FULL;
  }

  public final boolean putArray(HeapSlot slot, int size, int tally) {
    int place = SizedStacks.push(arrayMarks, slot.sizeClass);
    if (place != SizedStacks.FULL) {
      arrays[place] = slot;
      Counts.freed(counts, tally, size);
    }
    return place != SizedStacks.FULL;
  }
}
