package io.ebb.internal.memory.buddy;

import java.util.Arrays;

/**
 * Which units of one buddy chunk are free.
 *
 * <p>Each node of a complete binary tree holds the order of the largest free block below it: 0 for
 * none, 1 for one unit, 11 for the whole chunk. With eight units, the first five of them taken:
 *
 * <pre>
 *           2
 *       0       2
 *     0   0   1   2
 *    0 0 0 0 0 1 1 1
 * </pre>
 *
 * <p>Only the top five levels are stored. Below those, 64 units are the bits of one word, and a few
 * shifts work out their nodes. Walking them would mispredict a branch on every level.
 *
 * <p>Free blocks that touch form a <em>range</em>, whether or not they are buddies. Sizes between
 * the powers of two go into ranges: in blocks, mixed sizes would take half as much memory again.
 *
 * <p>Not thread-safe: the caller locks.
 */
public final class BuddyTree {
  /** The units in a chunk. */
  public static final int UNITS = 1024;

  private static final int WORDS = UNITS / Long.SIZE;
  private static final int ROOT = 1;
  private static final int ROOT_ORDER = orderFor(UNITS);
  private static final int WORD_ORDER = orderFor(Long.SIZE);

  /** For orders 2 to 7, the bits of a word at which such a block can start. */
  private static final long[] STARTS = {
    0x5555555555555555L,
    0x1111111111111111L,
    0x0101010101010101L,
    0x0001000100010001L,
    0x0000000100000001L,
    1L
  };

  /** Receives ranges of units. */
  public interface RangeReceiver {
    void accept(int first, int units);
  }

  private final long[] free = new long[WORDS];
  // The children of node n are 2n and 2n + 1. Word w is node WORDS + w.
  private final byte[] largest = new byte[2 * WORDS];
  private int freeUnits = UNITS;

  // How many free ranges there are of each TightFit class, and a bit for each class that has one.
  private final short[] rangesByClass = new short[Long.SIZE];
  private long rangeClasses;

  /** A bit for each word whose nodes are out of date. Only a search for a block needs them. */
  private int staleWords;

  // Whoever picks a chunk asks for a range, and whoever cuts it asks again.
  private int lastSought;
  private int lastFound;

  public BuddyTree() {
    flip(0, UNITS);
    countRange(UNITS, 1);
  }

  /** Returns the {@link TightFit} classes of the free ranges. */
  public long rangeClasses() {
    return rangeClasses;
  }

  public int freeUnits() {
    return freeUnits;
  }

  public boolean isEmpty() {
    return freeUnits == UNITS;
  }

  /** Returns the first unit of the leftmost free block that has so many units, or -1. */
  public int firstBlock(int units) {
    checkUnits(units);
    updateNodes();
    int wanted = orderFor(units);
    if (largest[ROOT] < wanted) {
      return -1;
    }
    int node = ROOT;
    for (int order = ROOT_ORDER; order > Math.max(wanted, WORD_ORDER); order--) {
      node = 2 * node + ((largest[2 * node] - wanted) >>> 31); // Right if the left is too small.
    }
    node <<= Math.max(0, wanted - WORD_ORDER);
    long starts = free[node - WORDS];
    for (int level = 0; level < Math.min(wanted, WORD_ORDER) - 1; level++) {
      starts = pair(starts, level);
    }
    return (node - WORDS) * Long.SIZE + Long.numberOfTrailingZeros(starts);
  }

  /** Returns the first unit of the shortest free range that has so many units, or -1. */
  public int tightestRange(int units) {
    checkUnits(units);
    if (units == lastSought) {
      return lastFound;
    }
    // The spare units above the start, so that the leftmost wins a tie. A misfit is far above.
    int best = Integer.MAX_VALUE;
    for (int first = next(0, true); first < UNITS; ) {
      int end = next(first, false);
      best = Math.min(best, (char) (end - first - Math.min(units, UNITS + 1)) * UNITS + first);
      first = next(end, true);
    }
    lastSought = units;
    lastFound = best < UNITS * UNITS ? best % UNITS : -1;
    return lastFound;
  }

  private static void checkUnits(int units) {
    if (units <= 0) {
      throw new IllegalArgumentException("units: " + units + " (expected: > 0)");
    }
  }

  /** Takes a range that is wholly free. The rest of its block stays free. */
  public void take(int first, int units) {
    if (units <= 0 || !isFree(first, units)) {
      throw new IllegalArgumentException(
          "Cannot take " + units + " units at " + first + ": not all of them are free");
    }
    flip(first, units);
    freeUnits -= units;
    countRangesAround(first, first + units, 1);
  }

  /** Whether this range is inside the chunk and all free. */
  public boolean isFree(int first, int units) {
    return isInside(first, units) && next(first, false) >= first + units;
  }

  /** Frees a range that is wholly allocated. It may be any part of what was allocated together. */
  public void free(int first, int units) {
    if (units <= 0 || !isInside(first, units) || next(first, true) < first + units) {
      throw new IllegalArgumentException(
          "Cannot free " + units + " units at " + first + ": not all of them are allocated");
    }
    flip(first, units);
    freeUnits += units;
    countRangesAround(first, first + units, -1);
  }

  /** Reports each maximal free range, in order, whether or not its blocks are buddies. */
  public void forEachFree(RangeReceiver receiver) {
    int first = next(0, true);
    while (first < UNITS) {
      int end = next(first, false);
      receiver.accept(first, end - first);
      first = next(end, true);
    }
  }

  /** Throws {@link IllegalStateException} if the tree contradicts itself. */
  public void validate() {
    updateNodes();
    for (int node = ROOT; node < largest.length; node++) {
      if (largest[node] != (node < WORDS ? merged(node) : largestIn(free[node - WORDS]))) {
        throw new IllegalStateException("Node " + node + " holds " + largest[node]);
      }
    }
    int counted = Arrays.stream(free).mapToInt(Long::bitCount).sum();
    if (counted != freeUnits) {
      throw new IllegalStateException("The tree has " + counted + " free units, not " + freeUnits);
    }
    long classes = 0;
    for (int first = next(0, true); first < UNITS; first = next(next(first, false), true)) {
      classes |= TightFit.classOf(next(first, false) - first);
    }
    if (classes != rangeClasses) {
      throw new IllegalStateException("The free ranges disagree with the tree");
    }
  }

  /** Counts the ranges that end at both sides of these units, and the one that spans them all. */
  private void countRangesAround(int first, int end, int change) {
    int before = first - previousTaken(first) - 1;
    int after = next(end, false) - end;
    countRange(before, change);
    countRange(after, change);
    countRange(before + end - first + after, -change);
  }

  private void countRange(int units, int change) {
    if (units > 0) {
      long bit = TightFit.classOf(units);
      int count = rangesByClass[Long.numberOfTrailingZeros(bit)] += (short) change;
      rangeClasses = count == 0 ? rangeClasses & ~bit : rangeClasses | bit;
    }
  }

  /** Turns a range from free to taken or back. */
  private void flip(int first, int units) {
    int last = first + units - 1;
    int low = first >>> 6;
    int high = last >>> 6;
    // Flip whole words, and undo it outside the range at both ends.
    free[low] ^= ~(-1L << first);
    free[high] ^= -2L << last;
    for (int word = low; word <= high; word++) {
      free[word] = ~free[word];
    }
    staleWords |= (2 << high) - (1 << low);
    lastSought = 0;
  }

  /** Merges buddies on the way up from the words that have changed. */
  private void updateNodes() {
    for (; staleWords != 0; staleWords &= staleWords - 1) {
      int word = Integer.numberOfTrailingZeros(staleWords);
      largest[WORDS + word] = (byte) largestIn(free[word]);
    }
    for (int node = WORDS - 1; node >= ROOT; node--) {
      largest[node] = (byte) merged(node);
    }
  }

  private int merged(int node) {
    int left = largest[2 * node];
    int right = largest[2 * node + 1];
    int order = ROOT_ORDER - (31 - Integer.numberOfLeadingZeros(node));
    // The sum passes this bound only if both halves are wholly free.
    return Math.max(left, right) + ((2 * order - 3 - left - right) >>> 31);
  }

  private static int largestIn(long word) {
    long starts = word;
    int order = isNonZero(starts);
    for (int level = 0; level < WORD_ORDER - 1; level++) {
      starts = pair(starts, level);
      order += isNonZero(starts);
    }
    return order;
  }

  /** From the starts of the free blocks of one level, those of the next. */
  private static long pair(long starts, int level) {
    return starts & (starts >>> (1 << level)) & STARTS[level];
  }

  private static int isNonZero(long bits) {
    return (int) ((bits | -bits) >>> 63);
  }

  /** Returns the first free or taken unit not before {@code from}, or {@link #UNITS}. */
  private int next(int from, boolean isFree) {
    long skipped = -1L << from;
    for (int word = from >>> 6; word < WORDS; word++) {
      long bits = (isFree ? free[word] : ~free[word]) & skipped;
      if (bits != 0) {
        return word * Long.SIZE + Long.numberOfTrailingZeros(bits);
      }
      skipped = -1L;
    }
    return UNITS;
  }

  /** Returns the last taken unit before {@code end}, or -1. */
  private int previousTaken(int end) {
    long kept = -1L >>> -end;
    for (int word = (end - 1) >> 6; word >= 0; word--) {
      long bits = ~free[word] & kept;
      if (bits != 0) {
        return word * Long.SIZE + Long.SIZE - 1 - Long.numberOfLeadingZeros(bits);
      }
      kept = -1L;
    }
    return -1;
  }

  private static boolean isInside(int first, int units) {
    return first >= 0 && units <= UNITS - first;
  }

  private static int orderFor(int units) {
    return Integer.SIZE + 1 - Integer.numberOfLeadingZeros(units - 1);
  }
}
