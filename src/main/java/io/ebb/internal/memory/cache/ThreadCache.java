package io.ebb.internal.memory.cache;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.memory.heap.HeapSlot;
import io.ebb.internal.memory.small.Arena;
import io.ebb.internal.memory.small.Arenas;
import io.ebb.internal.memory.small.SizeClasses;
import io.ebb.internal.memory.space.Handle;
import org.jspecify.annotations.Nullable;

/**
 * All that one thread needs for a small buffer: stacks of free slots, and its counts. Only the
 * owner calls this. That is an event loop, or whoever holds a stripe's lock.
 */
public final class ThreadCache {
  /** The event loop's thread. Null for a stripe, and while the cache is vacant. */
  @Nullable Thread thread;

  /** Null unless this is a stripe. */
  final @Nullable ShortLock stripeLock;

  /** Whose it is, for the dump. Null while it is vacant: it then passes to the next loop. */
  volatile @Nullable String name;

  final Arena arena;
  final SlotStacks slots;
  final ArrayStacks arrays;

  final Counts counts = new Counts();

  /** A cache with no budget for its slots is a stripe. */
  ThreadCache(Arenas arenas, @Nullable CacheBudget slotBudget, ArrayStacks arrays) {
    this.arena = arenas.next();
    this.slots = new SlotStacks(arenas, arena, counts, slotBudget);
    this.arrays = arrays;
    this.stripeLock = slotBudget == null ? ShortLock.padded() : null;
  }

  /**
   * A cached slot for a new buffer, which is counted in. The answer is {@link Handle#NOT_CACHED},
   * and nothing changes, if there is none or if the thread's allowance can't pay the cost.
   */
  public long tryTakeSlot(int size, int cost, int tally) {
    long slot = counts.affords(cost) ? slots.pop(SizeClasses.of(size)) : Handle.NOT_CACHED;
    if (slot != Handle.NOT_CACHED) {
      counts.cached(tally, size, cost);
    }
    return slot;
  }

  /** The same for a heap buffer. */
  public @Nullable HeapSlot tryTakeArray(int size, int cost, int tally) {
    HeapSlot slot = counts.affords(cost) ? arrays.pop(SizeClasses.of(size)) : null;
    if (slot != null) {
      counts.cached(tally, size, cost);
    }
    return slot;
  }

  /**
   * Takes a released buffer's slot and counts it out, if this is the calling thread's own cache and
   * has room. Any thread may try: a stale view of the owner is never the caller itself.
   */
  public boolean tryPutSlot(long slot, int size, int tally) {
    boolean taken = thread == Thread.currentThread() && slots.offer(slot);
    if (taken) {
      counts.freed(tally, size);
    }
    return taken;
  }

  /** The same for a heap buffer. */
  public boolean tryPutArray(HeapSlot slot, int size, int tally) {
    boolean taken = thread == Thread.currentThread() && arrays.offer(slot);
    if (taken) {
      counts.freed(tally, size);
    }
    return taken;
  }

  /** A slot, or {@link Handle#OVER_LIMIT} or {@link Handle#NEEDS_CHUNK}. The caller counts. */
  public long takeSlot(int size) {
    return slots.take(SizeClasses.of(size));
  }

  public @Nullable HeapSlot takeArray(int size) {
    return arrays.take(SizeClasses.of(size));
  }

  public void putSlot(long slot) {
    slots.put(slot);
  }

  public void putArray(HeapSlot slot) {
    arrays.put(slot);
  }

  public Counts counts() {
    return counts;
  }

  public Arena arena() {
    return arena;
  }

  /** Only the owner may call this, or anyone once it is dead. It needs no Java heap. */
  void vacate() {
    flush();
    thread = null;
    name = null;
  }

  void flush() {
    slots.flush();
    arrays.flush();
  }

  /** Any thread may call this. */
  boolean isEmpty() {
    return slots.cachedBytes() + arrays.cachedBytes() == 0;
  }
}
