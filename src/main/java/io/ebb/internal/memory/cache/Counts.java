package io.ebb.internal.memory.cache;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.LongSupplier;

/**
 * What one cache has counted. A buffer is counted out by the thread that releases it, so only the
 * sum over all caches means anything.
 *
 * <p>Only the cache's owner writes, with plain stores. A reader that has synchronized with it sees
 * them exactly, and any other gets recent values.
 */
public final class Counts {
  /** The words for each kind of memory: three tiers of allocations, the frees, and the tallies. */
  private static final int PER_KIND = 16;

  private static final int FREES = 3;
  private static final int FIRST_TALLY = 4;
  private static final int PADDING = 16;

  /** A <b>tally</b> sums the capacities of some live buffers. These two are for anyone's. */
  public static final int DIRECT = PADDING + FIRST_TALLY;

  public static final int HEAP = DIRECT + PER_KIND;

  /** How many tallies each kind has, numbered on from {@link #DIRECT} and from {@link #HEAP}. */
  public static final int TALLIES = PER_KIND - FIRST_TALLY;

  private static final int ALLOWANCE = PADDING + 2 * PER_KIND;
  private static final int SENT_HOME = ALLOWANCE + 1;
  private static final int REPORTED = ALLOWANCE + 2;
  private static final int ACTIVATED_AT_REPORT = ALLOWANCE + 3;

  /** Smaller changes of the live bytes aren't worth a write that all threads share. */
  private static final int LEAST_REPORTED = 256 << 10;

  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  final long[] words = new long[ACTIVATED_AT_REPORT + 1 + PADDING];

  Counts() {
    words[ALLOWANCE] = -1;
  }

  private static int kindOf(int tally) {
    return tally & -PER_KIND;
  }

  static boolean affords(long[] words, int cost) {
    return words[ALLOWANCE] >= cost;
  }

  static boolean pays(long[] words, int cost) {
    boolean affords = affords(words, cost);
    words[ALLOWANCE] -= affords ? cost : 0;
    return affords;
  }

  /** Counts in a buffer that a stack served, and whose cost the allowance {@link #affords}. */
  static void cached(long[] words, int tally, int size, int cost) {
    words[ALLOWANCE] -= cost;
    words[kindOf(tally)]++;
    words[tally] += size;
  }

  /** Takes a cost from the allowance. If that is too small, it is renewed and this answers true. */
  boolean overspends(int cost, LongSupplier allowances) {
    long left = (words[ALLOWANCE] < 0 ? allowances.getAsLong() : words[ALLOWANCE]) - cost;
    words[ALLOWANCE] = left < 0 ? allowances.getAsLong() : left;
    return left < 0;
  }

  /**
   * Counts in memory of a size.
   *
   * @param live what that adds to the capacities of the live buffers
   */
  public void allocated(int tally, int size, int live) {
    words[kindOf(tally) + Usage.tierOf(size)]++;
    words[tally] += live;
  }

  public void freed(int tally, int live) {
    freed(words, tally, live);
  }

  static void freed(long[] words, int tally, int live) {
    words[kindOf(tally) + FREES]++;
    words[tally] -= live;
  }

  public void resized(int tally, int change) {
    words[tally] += change;
  }

  void sentHome(long slots) {
    words[SENT_HOME] += slots;
  }

  /**
   * Returns the change of the direct live bytes that the pool has yet to hear of, or 0 if it can
   * wait. A rise can wait until new pages are used, so a steady load reports nothing.
   */
  public long takeChange(long activatedBytes) {
    long change = -words[REPORTED];
    for (int tally = DIRECT; tally < DIRECT + TALLIES; tally++) {
      change += words[tally];
    }
    if (Math.abs(change) < LEAST_REPORTED
        || (change > 0 && activatedBytes == words[ACTIVATED_AT_REPORT])) {
      return 0;
    }
    words[REPORTED] += change;
    words[ACTIVATED_AT_REPORT] = activatedBytes;
    return change;
  }

  long bytesOf(int tally) {
    return peek(tally);
  }

  /** The counts of the kind that a tally is of. */
  Usage usage(int tally) {
    int kind = kindOf(tally);
    long frees = peek(kind + FREES);
    long bytes = 0;
    for (int each = kind + FIRST_TALLY; each < kind + PER_KIND; each++) {
      bytes += peek(each);
    }
    long sentHome = kind == kindOf(DIRECT) ? peek(SENT_HOME) : 0;
    return new Usage(bytes, peek(kind), peek(kind + 1), peek(kind + 2), frees, sentHome);
  }

  private long peek(int index) {
    return (long) WORD.getOpaque(words, index);
  }
}
