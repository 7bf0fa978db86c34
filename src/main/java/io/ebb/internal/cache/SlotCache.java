package io.ebb.internal.cache;

import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.small.Arena;
import io.ebb.internal.small.Arenas;
import io.ebb.internal.small.SizeClasses;
import io.ebb.internal.small.SlotReceiver;
import io.ebb.internal.space.Handle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One thread's free slots, newest first for each size class, and its counts.
 *
 * <p>Only the owner calls this, except for the methods that say otherwise. A slot of any arena may
 * sit here; it goes home when the cache overflows or is flushed.
 *
 * <p>All that the fast path writes is in one padded array, so that it shares no cache line with
 * another thread, wherever the garbage collector puts it:
 *
 * <pre>
 *   | padding | counters | top and ceiling of each stack | floor, stack 0 | floor, … | padding |
 * </pre>
 *
 * <p>A stack's ceiling starts at its floor, and rises as far as need and the budget take it.
 */
public class SlotCache implements SlotReceiver {
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);
  private static final OutOfLine<Arena, SlotReceiver> REFILL = new OutOfLine<>(Arena::refill);
  private static final OutOfLine<Arenas, SlotCache> FREE =
      new OutOfLine<>((arenas, cache, from, to) -> arenas.free(cache.arena, cache.words, from, to));

  private static final int PADDING = 16;
  private static final int ALLOCATIONS = PADDING;
  private static final int ALLOCATED_BYTES = PADDING + 1;
  private static final int FREES = PADDING + 2;
  private static final int FREED_BYTES = PADDING + 3;
  private static final int UNTIL_PICK = PADDING + 4;
  private static final int REMOTE_FREES = PADDING + 5;
  private static final int OWED = PADDING + 6;
  private static final int OTHERS_BY_TIER = PADDING + 7;
  private static final int TOPS = PADDING + 10;

  private static final int BYTES_PER_CLASS = 128 * 1024;
  private static final int LARGEST_SLOT_FETCHED_AHEAD = 16 * 1024;

  /** Smaller refills are common outside bursts too, and their system calls would make the tail. */
  private static final int LEAST_FETCHED_AHEAD = 48 * 1024;

  private static final int MIN_SLOTS = 4;
  private static final int MAX_SLOTS = 64;

  /**
   * Where each stack's floor lies, which holds NOT_CACHED. The last entry marks the end of the last
   * stack.
   */
  private static final int[] FLOORS = new int[SizeClasses.COUNT + 1];

  static {
    FLOORS[0] = topOf(SizeClasses.COUNT);
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      int slots = BYTES_PER_CLASS / SizeClasses.size(sizeClass);
      FLOORS[sizeClass + 1] =
          FLOORS[sizeClass] + 1 + Math.max(MIN_SLOTS, Math.min(MAX_SLOTS, slots));
    }
  }

  private final long[] words = new long[FLOORS[SizeClasses.COUNT] + PADDING];

  /** Refills start at one slot and double, so that a nearly idle thread holds next to nothing. */
  private final byte[] lastRefill = new byte[SizeClasses.COUNT];

  private final Arenas arenas;
  private final Arena arena;

  /** Null for a cache that any thread can flush. */
  private final @Nullable CacheBudget budget;

  SlotCache(Arenas arenas, String owner, @Nullable CacheBudget budget) {
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      words[topOf(sizeClass)] = FLOORS[sizeClass];
      words[ceilingOf(sizeClass)] = FLOORS[sizeClass];
    }
    this.arenas = arenas;
    this.budget = budget;
    this.arena = arenas.adopt(owner);
  }

  private static int topOf(int sizeClass) {
    return TOPS + 2 * sizeClass;
  }

  private static int ceilingOf(int sizeClass) {
    return topOf(sizeClass) + 1;
  }

  final Arena arena() {
    return arena;
  }

  /**
   * A cached slot of at least {@code size} bytes, or {@link Handle#NOT_CACHED}.
   *
   * @param live the capacity of the buffer, which is counted in
   */
  public final long take(int size, int live) {
    long[] words = this.words;
    int topIndex = topOf(SizeClasses.of(size));
    int top = (int) words[topIndex];
    long handle = words[top];
    if (handle != Handle.NOT_CACHED) {
      words[topIndex] = top - 1L;
      words[ALLOCATED_BYTES] += live;
      words[ALLOCATIONS]++;
    }
    return handle;
  }

  /** Takes the cost from a random budget, and says whether that used the budget up. */
  public final boolean picks(float cost) {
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
    double next = Double.MIN_NORMAL - Math.log(1 - ThreadLocalRandom.current().nextDouble());
    words[UNTIL_PICK] = Double.doubleToRawLongBits(next);
    return !firstCall || picks(cost);
  }

  /** Like {@link #take}, but goes to the arena, and answers as that does if it has no slot. */
  final long refillAndTake(int size, int live) {
    int sizeClass = SizeClasses.of(size);
    int count = Math.max(1, Math.min(2 * lastRefill[sizeClass], fullDepth(sizeClass) / 2));
    if (count > 1) {
      deepen(sizeClass, 2 * count);
    }
    // One slot needs no place under the ceiling: it is taken at once.
    long failure = REFILL.call(arena, this, sizeClass, Math.min(count, depth(sizeClass) + 1));
    long handle = take(size, live);
    if (handle == Handle.NOT_CACHED) {
      return failure;
    }
    lastRefill[sizeClass] = (byte) count;
    fetchPagesAhead(handle, sizeClass);
    return handle;
  }

  /**
   * In a burst, asks the kernel at once for the pages of the neighbouring slots that a refill
   * brought. They count as held already. A larger slot is often written only in part.
   */
  private void fetchPagesAhead(long taken, int sizeClass) {
    int slotSize = SizeClasses.size(sizeClass);
    if (slotSize > LARGEST_SLOT_FETCHED_AHEAD) {
      return;
    }
    long end = taken + slotSize;
    for (int place = (int) words[topOf(sizeClass)]; words[place] == end; place--) {
      end += slotSize;
    }
    if (end - taken >= LEAST_FETCHED_AHEAD) {
      arenas.beforeWrite(taken, (int) (end - taken));
    }
  }

  /** Takes the slot of a released buffer. */
  public final void put(long handle, int size) {
    if (!offer(handle)) {
      overflow(handle);
    }
    freed(size);
  }

  /** Counts in a buffer whose memory isn't a slot. */
  final void allocatedElsewhere(int size) {
    words[FREED_BYTES] -= size;
    words[OTHERS_BY_TIER + Usage.tierOf(size)]++;
  }

  final void freed(int size) {
    words[FREED_BYTES] += size;
    words[FREES]++;
  }

  private void overflow(long handle) {
    int sizeClass = Handle.kind(handle);
    if (!deepen(sizeClass, Math.max(MIN_SLOTS, 2 * depth(sizeClass))) && count(sizeClass) > 0) {
      flushOldest(sizeClass, slotsToShed(sizeClass));
    }
    if (!offer(handle)) {
      addStretch(handle, 0, 1);
      flushOldest(sizeClass, 1);
    }
  }

  /** Raises a stack's ceiling towards a depth. False if it stays where it was. */
  private boolean deepen(int sizeClass, int wanted) {
    int depth = depth(sizeClass);
    int places = Math.min(wanted, fullDepth(sizeClass)) - depth;
    if (places <= 0) {
      return false;
    }
    if (budget != null) {
      // Half of the share is kept for the first places of other classes, which count the most.
      long ceiling = depth < MIN_SLOTS ? budget.share() : budget.share() / 2;
      long price = budget.priceOf(sizeClass);
      places = budget.lend(places, price, words[OWED], ceiling);
      words[OWED] += places * price;
    }
    words[ceilingOf(sizeClass)] += places;
    return places > 0;
  }

  /**
   * How many slots a full stack sheds: up to half, from one run. Each cold run costs several cache
   * misses, which would add up in one call.
   */
  private int slotsToShed(int sizeClass) {
    int bottom = FLOORS[sizeClass] + 1;
    int half = (count(sizeClass) + 1) / 2;
    if (!arena.isHomeOf(words[bottom])) {
      return half; // They go into a queue.
    }
    int count = 1;
    while (count < half && Handle.inSameRun(words[bottom], words[bottom + count])) {
      count++;
    }
    return count;
  }

  @Override
  public final boolean offer(long slot) {
    long[] words = this.words;
    int topIndex = topOf(Handle.kind(slot));
    long top = words[topIndex] + 1;
    if (top > words[topIndex + 1]) {
      return false;
    }
    words[(int) top] = slot;
    words[topIndex] = top;
    return true;
  }

  @Override
  public final void addStretch(long first, int slotSize, int count) {
    int topIndex = topOf(Handle.kind(first));
    int top = (int) words[topIndex] + count;
    for (int i = 0; i < count; i++) {
      words[top - i] = first + (long) i * slotSize;
    }
    words[topIndex] = top;
  }

  @Override
  public final boolean hasSlot(int sizeClass) {
    return count(sizeClass) > 0;
  }

  /** Counts a buffer's change of capacity. */
  final void resized(int change) {
    words[FREED_BYTES] -= change;
  }

  /** Returns every slot to its arena, and what it borrowed to the budget. */
  final void flush() {
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      if (hasSlot(sizeClass)) {
        flushOldest(sizeClass, count(sizeClass));
      }
      words[ceilingOf(sizeClass)] = FLOORS[sizeClass];
    }
    Arrays.fill(lastRefill, (byte) 0);
    if (budget != null) {
      budget.repay(words[OWED]);
      words[OWED] = 0;
    }
  }

  private void flushOldest(int sizeClass, int count) {
    int bottom = FLOORS[sizeClass] + 1;
    int kept = count(sizeClass) - count;
    try {
      words[REMOTE_FREES] += FREE.call(arenas, this, bottom, bottom + count);
    } finally {
      // Should the stack overflow half way, slots may be lost, but none is both cached and free.
      System.arraycopy(words, bottom + count, words, bottom, kept);
      words[topOf(sizeClass)] -= count;
    }
  }

  private static int fullDepth(int sizeClass) {
    return FLOORS[sizeClass + 1] - FLOORS[sizeClass] - 1;
  }

  private int depth(int sizeClass) {
    return (int) words[ceilingOf(sizeClass)] - FLOORS[sizeClass];
  }

  /** Any thread may call this. */
  private int count(int sizeClass) {
    return (int) peek(topOf(sizeClass)) - FLOORS[sizeClass];
  }

  /** Any thread may call this. */
  final long cachedBytes() {
    long bytes = 0;
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      bytes += (long) count(sizeClass) * SizeClasses.size(sizeClass);
    }
    return bytes;
  }

  /** Whether it borrowed more than its share, before others came. Any thread may call this. */
  final boolean isOverdrawn() {
    return budget != null && peek(OWED) > budget.share();
  }

  /** Any thread may call this. */
  final Usage usage() {
    long frees = peek(FREES);
    long freedBytes = peek(FREED_BYTES);
    long small = peek(ALLOCATIONS) + peek(OTHERS_BY_TIER);
    long large = peek(OTHERS_BY_TIER + 1);
    long huge = peek(OTHERS_BY_TIER + 2);
    long allocatedBytes = peek(ALLOCATED_BYTES);
    long liveBytes = allocatedBytes - freedBytes;
    return new Usage(
        small + large + huge - frees,
        liveBytes,
        small,
        large,
        huge,
        allocatedBytes,
        peek(REMOTE_FREES));
  }

  // The owner's writes are plain. A reader that has synchronized with it sees them exactly; any
  // other gets a recent value, which feeds only metrics and the choice to ask for a flush.
  private long peek(int index) {
    return (long) WORD.getOpaque(words, index);
  }
}
