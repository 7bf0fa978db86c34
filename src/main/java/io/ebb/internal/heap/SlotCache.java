package io.ebb.internal.heap;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * One thread's free slots, newest first for each size class, and its counts.
 *
 * <p>Only the owner calls this, except for the methods that say otherwise. A slot of any heap may
 * sit here; it goes home when the cache overflows or is flushed.
 *
 * <p>All that the fast path writes is in one padded array, so that it shares no cache line with
 * another thread, wherever the garbage collector puts it:
 *
 * <pre>
 *   | padding | 5 counters | top of each stack | NONE, stack 0 | NONE, stack 1 | … | padding |
 * </pre>
 */
class SlotCache {
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  private static final OutOfLine<Heap, SlotCache> REFILL = new OutOfLine<>(Heap::refill);
  private static final OutOfLine<Heaps, SlotCache> FREE =
      new OutOfLine<>((heaps, cache, from, to) -> heaps.free(cache.heap, cache.words, from, to));

  private static final int PADDING = 16;
  private static final int ALLOCATIONS = PADDING;
  private static final int ALLOCATED_BYTES = PADDING + 1;
  private static final int FREES = PADDING + 2;
  private static final int FREED_BYTES = PADDING + 3;
  private static final int UNTIL_PICK = PADDING + 4;
  private static final int TOPS = PADDING + 5;

  private static final int BYTES_PER_CLASS = 128 * 1024;
  private static final int MIN_SLOTS = 4;
  private static final int MAX_SLOTS = 64;

  /** Where each stack's NONE lies. The last entry marks the end of the last stack. */
  private static final int[] FLOORS = new int[SizeClasses.COUNT + 1];

  static {
    FLOORS[0] = TOPS + SizeClasses.COUNT;
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      int slots = BYTES_PER_CLASS / SizeClasses.size(sizeClass);
      FLOORS[sizeClass + 1] =
          FLOORS[sizeClass] + 1 + Math.max(MIN_SLOTS, Math.min(MAX_SLOTS, slots));
    }
  }

  private final long[] words = new long[FLOORS[SizeClasses.COUNT] + PADDING];

  /** Refills start at one slot and double, so that a nearly idle thread holds next to nothing. */
  private final byte[] lastRefill = new byte[SizeClasses.COUNT];

  private final Heaps heaps;
  private final Heap heap;

  SlotCache(Heaps heaps, String owner) {
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      words[TOPS + sizeClass] = FLOORS[sizeClass];
    }
    this.heaps = heaps;
    this.heap = heaps.adopt(owner);
  }

  final Heap heap() {
    return heap;
  }

  /** A cached slot for a new buffer, or {@link Handle#NONE} if there is none. */
  final long take(int size) {
    long[] words = this.words;
    int topIndex = TOPS + SizeClasses.of(size);
    int top = (int) words[topIndex];
    long handle = words[top];
    if (handle != Handle.NONE) {
      words[topIndex] = top - 1L;
      words[ALLOCATED_BYTES] += size;
      words[ALLOCATIONS]++;
    }
    return handle;
  }

  /** Takes the cost from a random budget, and says whether that used the budget up. */
  final boolean picks(float cost) {
    double left = Double.longBitsToDouble(words[UNTIL_PICK]) - cost;
    if (left > 0) {
      words[UNTIL_PICK] = Double.doubleToRawLongBits(left);
      return false;
    }
    return drawBudget(cost);
  }

  private boolean drawBudget(float cost) {
    boolean firstCall = words[UNTIL_PICK] == 0;
    // An exponential budget has no memory, so a call's chance depends on its own cost alone.
    double budget = Double.MIN_NORMAL - Math.log(1 - ThreadLocalRandom.current().nextDouble());
    words[UNTIL_PICK] = Double.doubleToRawLongBits(budget);
    return !firstCall || picks(cost);
  }

  /** Like {@link #take}, but goes to the heap. NONE means that the limit has no room. */
  final long refillAndTake(int size) {
    int sizeClass = SizeClasses.of(size);
    int count = Math.max(1, Math.min(2 * lastRefill[sizeClass], capacity(sizeClass) / 2));
    lastRefill[sizeClass] = (byte) count;
    REFILL.call(heap, this, sizeClass, count);
    return take(size);
  }

  /** Takes the slot of a released buffer. */
  final void put(long handle, int size) {
    if (!offer(handle)) {
      int sizeClass = Handle.kind(handle);
      flushOldest(sizeClass, overflow(sizeClass));
      offer(handle);
    }
    words[FREED_BYTES] += size;
    words[FREES]++;
  }

  /** How many slots a full stack sheds: half, or fewer if each would be a trip to another run. */
  private int overflow(int sizeClass) {
    int bottom = FLOORS[sizeClass] + 1;
    int half = capacity(sizeClass) / 2;
    if (heaps.homeOf(words[bottom]) != heap) {
      return half; // They go into a queue.
    }
    int count = 1;
    for (int runs = 1; count < half && runs < Heap.RUNS_PER_BATCH; count++) {
      runs += Handle.inSameRun(words[bottom + count - 1], words[bottom + count]) ? 0 : 1;
    }
    return count;
  }

  /** Adds a slot if its stack has room. */
  final boolean offer(long handle) {
    long[] words = this.words;
    int sizeClass = Handle.kind(handle);
    int top = (int) words[TOPS + sizeClass] + 1;
    if (top == FLOORS[sizeClass + 1]) {
      return false;
    }
    words[top] = handle;
    words[TOPS + sizeClass] = top;
    return true;
  }

  /** Adds neighbouring slots to a stack that has room for them, with the lowest on top. */
  final void offerStretch(long first, int slotSize, int count) {
    int topIndex = TOPS + Handle.kind(first);
    int top = (int) words[topIndex] + count;
    for (int i = 0; i < count; i++) {
      words[top - i] = first + (long) i * slotSize;
    }
    words[topIndex] = top;
  }

  /** Counts a buffer's change of capacity. */
  final void resized(int change) {
    words[FREED_BYTES] -= change;
  }

  /** Returns every slot to its heap. */
  final void flush() {
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      flushOldest(sizeClass, count(sizeClass));
    }
    Arrays.fill(lastRefill, (byte) 0);
  }

  private void flushOldest(int sizeClass, int count) {
    int bottom = FLOORS[sizeClass] + 1;
    int kept = count(sizeClass) - count;
    try {
      FREE.call(heaps, this, bottom, bottom + count);
    } finally {
      // Should the stack overflow half way, slots may be lost, but none is both cached and free.
      System.arraycopy(words, bottom + count, words, bottom, kept);
      words[TOPS + sizeClass] -= count;
    }
  }

  private static int capacity(int sizeClass) {
    return FLOORS[sizeClass + 1] - FLOORS[sizeClass] - 1;
  }

  /** Any thread may call this. */
  final int count(int sizeClass) {
    return (int) peek(TOPS + sizeClass) - FLOORS[sizeClass];
  }

  /** Any thread may call this. */
  final long cachedBytes() {
    long bytes = 0;
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      bytes += (long) count(sizeClass) * SizeClasses.size(sizeClass);
    }
    return bytes;
  }

  /** Any thread may call this. */
  final Usage usage() {
    long frees = peek(FREES);
    long freedBytes = peek(FREED_BYTES);
    long allocations = peek(ALLOCATIONS);
    long allocatedBytes = peek(ALLOCATED_BYTES);
    return new Usage(
        allocations - frees, allocatedBytes - freedBytes, allocations, 0, 0, allocatedBytes);
  }

  // The owner's writes are plain. A reader that has synchronized with it sees them exactly; any
  // other gets a recent value, which feeds only metrics and the choice to ask for a flush.
  private long peek(int index) {
    return (long) WORD.getOpaque(words, index);
  }
}
