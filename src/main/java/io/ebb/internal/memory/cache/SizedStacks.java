package io.ebb.internal.memory.cache;

import io.ebb.internal.memory.small.SizeClasses;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One thread's free slots of one kind: a stack for each size class, all in one array of the
 * subclass. Only the owner calls this, except for the methods that say otherwise.
 *
 * <pre>
 *   | padding | floor, stack 0 | floor, stack 1 | … | padding |
 * </pre>
 *
 * <p>A floor holds no slot. A stack's ceiling starts at its floor, and rises as far as need and the
 * budget take it. The padding keeps other threads off its cache lines, wherever the garbage
 * collector puts the arrays.
 */
abstract class SizedStacks {
  static final int PADDING = 32;
  static final int FULL = 0;

  private static final VarHandle MARK = MethodHandles.arrayElementVarHandle(int[].class);
  private static final int BYTES_PER_CLASS = 128 * 1024;
  private static final int MIN_SLOTS = 4;
  private static final int MAX_SLOTS = 64;

  /** Where each stack's floor lies. The last entry marks the end of the last stack. */
  private static final int[] FLOORS = new int[SizeClasses.COUNT + 1];

  static {
    FLOORS[0] = PADDING;
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      int slots = BYTES_PER_CLASS / SizeClasses.size(sizeClass);
      FLOORS[sizeClass + 1] =
          FLOORS[sizeClass] + 1 + Math.max(MIN_SLOTS, Math.min(MAX_SLOTS, slots));
    }
  }

  static final int PLACES = FLOORS[SizeClasses.COUNT] + PADDING;

  /** The place of each stack's top, and after that of its ceiling. */
  final int[] marks = new int[topOf(SizeClasses.COUNT) + PADDING];

  /** Null for stacks that need no budget. */
  private final @Nullable CacheBudget budget;

  private volatile long owed;

  SizedStacks(@Nullable CacheBudget budget) {
    this.budget = budget;
    count(0); // The JVM links each call on first use, with Java heap. That must not fail a release.

    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      marks[topOf(sizeClass)] = FLOORS[sizeClass];
      marks[topOf(sizeClass) + 1] = FLOORS[sizeClass];
    }
  }

  static int topOf(int sizeClass) {
    return PADDING + 2 * sizeClass;
  }

  static int bottomOf(int sizeClass) {
    return FLOORS[sizeClass] + 1;
  }

  static int fullDepth(int sizeClass) {
    return FLOORS[sizeClass + 1] - bottomOf(sizeClass);
  }

  /** Raises a stack's top, and returns the place for the caller to fill, or else {@link #FULL}. */
  static int push(int[] marks, int sizeClass) {
    int top = marks[topOf(sizeClass)] + 1;
    if (top > marks[topOf(sizeClass) + 1]) {
      return FULL;
    }
    marks[topOf(sizeClass)] = top;
    return top;
  }

  final int depth(int sizeClass) {
    return marks[topOf(sizeClass) + 1] - FLOORS[sizeClass];
  }

  /** Any thread may call this. The owner's writes are plain, so another gets a recent value. */
  final int count(int sizeClass) {
    return (int) MARK.getOpaque(marks, topOf(sizeClass)) - FLOORS[sizeClass];
  }

  /** Sends so many of a stack's oldest slots to the layer below. It never fails. */
  abstract void shed(int sizeClass, int count);

  /** How many slots a full stack sheds. */
  int slotsToShed(int sizeClass) {
    return (count(sizeClass) + 1) / 2;
  }

  /** Makes room on a full stack, unless the budget leaves it no depth at all. */
  final void makeRoom(int sizeClass) {
    if (!deepen(sizeClass, Math.max(MIN_SLOTS, 2 * depth(sizeClass))) && count(sizeClass) > 0) {
      shed(sizeClass, slotsToShed(sizeClass));
    }
  }

  /** Raises a stack's ceiling towards a depth. False if it stays where it was. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the owner writes.
  final boolean deepen(int sizeClass, int wanted) {
    int depth = depth(sizeClass);
    int places = Math.min(wanted, fullDepth(sizeClass)) - depth;
    if (places > 0 && budget != null) {
      // Half of the share is kept for the first places of other classes, which count the most.
      long ceiling = depth < MIN_SLOTS ? budget.share() : budget.share() / 2;
      long price = budget.priceOf(sizeClass);
      places = budget.lend(places, price, owed, ceiling);
      if (places > 0) {
        owed += places * price;
      }
    }
    marks[topOf(sizeClass) + 1] += Math.max(0, places);
    return places > 0;
  }

  /** Borrows bytes for another use, until the next flush. Returns them, or 0 if there are none. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the owner writes.
  final int borrow(int bytes) {
    int lent = budget == null ? 0 : bytes * budget.lend(1, bytes, owed, budget.share() / 2);
    owed += lent;
    return lent;
  }

  /** Sheds every slot, and returns what it borrowed to the budget. */
  void flush() {
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      if (count(sizeClass) > 0) {
        shed(sizeClass, count(sizeClass));
      }
      marks[topOf(sizeClass) + 1] = FLOORS[sizeClass];
    }
    if (budget != null) {
      budget.repay(owed);
      owed = 0;
    }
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
    return budget != null && owed > budget.share();
  }
}
