package io.ebb.internal.memory.buddy;

/**
 * Which units of one buddy chunk are free. The one record is the set of <em>edges</em>, the places
 * where a free range starts or ends:
 *
 * <pre>
 *   units   x x . . . x . .
 *   edges       ^     ^ ^   ^
 * </pre>
 *
 * <p>So taking or freeing any length flips two bits, and neighbours merge by themselves. A power of
 * two gets an aligned <em>block</em>, as in a buddy system. Other sizes get the tightest range: in
 * blocks, mixed sizes would take half as much memory again.
 *
 * <p>Not thread-safe: the caller locks.
 */
public final class FreeRanges {
  /** The units in a chunk. */
  public static final int UNITS = 1024;

  // Edges that are always there, below the first unit and above the last, so that a search ends.
  private static final int BELOW = -Long.SIZE;
  private static final int ABOVE = UNITS + Long.SIZE;

  /** Receives ranges of units. */
  public interface RangeReceiver {
    void accept(int first, int units);
  }

  private final long[] edges = new long[wordOf(ABOVE) + 1];

  /** Whether each edge starts a free range. Its other bits mean nothing. */
  private final long[] starts = new long[edges.length];

  /** A bit for each word that has an edge. A loop over the words would mispredict its end. */
  private int wordsWithEdges;

  private int freeUnits = UNITS;

  // How many free ranges there are of each TightFit class, and a bit for each class that has one.
  private final short[] rangesByClass = new short[Long.SIZE + 1];
  private long rangeClasses;

  // Whoever picks a chunk asks for a range, and whoever cuts it asks again.
  private int lastSought;
  private int lastFound;

  public FreeRanges() {
    flipEdge(BELOW, false);
    flipEdge(ABOVE, false);
    flipEdge(0, true);
    flipEdge(UNITS, false);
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
    int size = Integer.highestOneBit(2 * Math.min(units, 2 * UNITS) - 1);
    for (int first = nextEdge(0); first < UNITS; ) {
      int end = nextEdge(first + 1);
      int aligned = (first + size - 1) & -size;
      if (aligned + size <= end) {
        return aligned;
      }
      first = nextEdge(end + 1);
    }
    return -1;
  }

  /** Returns the first unit of the shortest free range that has so many units, or -1. */
  public int tightestRange(int units) {
    checkUnits(units);
    if (units == lastSought) {
      return lastFound;
    }
    // The spare units above the start, so that the leftmost wins a tie. A misfit is far above.
    int best = Integer.MAX_VALUE;
    for (int first = nextEdge(0); first < UNITS; ) {
      int end = nextEdge(first + 1);
      best = Math.min(best, (char) (end - first - Math.min(units, UNITS + 1)) * UNITS + first);
      first = nextEdge(end + 1);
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

  /** Takes a range that is wholly free. */
  public void take(int first, int units) {
    if (units <= 0 || !isFree(first, units)) {
      throw new IllegalArgumentException(
          "Cannot take " + units + " units at " + first + ": not all of them are free");
    }
    countRangesAround(first, units, 1);
    flip(first, units, false);
  }

  /** Whether this range is inside the chunk and all free. */
  public boolean isFree(int first, int units) {
    return isAllAlike(first, units) && isStart(previousEdge(first));
  }

  /** Frees a range that is wholly allocated. It may be any part of what was allocated together. */
  public void free(int first, int units) {
    if (units <= 0 || !isAllAlike(first, units) || isStart(previousEdge(first))) {
      throw new IllegalArgumentException(
          "Cannot free " + units + " units at " + first + ": not all of them are allocated");
    }
    flip(first, units, true);
    countRangesAround(first, units, -1);
  }

  private boolean isAllAlike(int first, int units) {
    return first >= 0
        && first <= UNITS
        && units <= UNITS - first
        && nextEdge(first + 1) >= first + units;
  }

  /** Reports each maximal free range, in order. */
  public void forEachFree(RangeReceiver receiver) {
    for (int first = nextEdge(0); first < UNITS; ) {
      int end = nextEdge(first + 1);
      receiver.accept(first, end - first);
      first = nextEdge(end + 1);
    }
  }

  /** Throws {@link IllegalStateException} if the counts contradict the edges. */
  public void validate() {
    int counted = 0;
    long classes = 0;
    for (int first = nextEdge(0); first < UNITS; ) {
      int end = nextEdge(first + 1);
      if (!isStart(first) || isStart(end)) {
        throw new IllegalStateException("The range at " + first + " has the wrong edges");
      }
      counted += end - first;
      classes |= TightFit.classOf(end - first);
      first = nextEdge(end + 1);
    }
    if (counted != freeUnits || classes != rangeClasses) {
      throw new IllegalStateException("The counts disagree with the " + counted + " free units");
    }
  }

  /** Counts the two ends of the free range around these units, in place of the whole. */
  private void countRangesAround(int first, int units, int change) {
    int before = first - previousEdge(first);
    int after = nextEdge(first + 1) - first - units;
    countRange(before, change);
    countRange(after, change);
    countRange(before + units + after, -change);
  }

  private void countRange(int units, int change) {
    long bit = TightFit.classOf(units) & -isNonZero(units);
    int count = rangesByClass[Long.numberOfTrailingZeros(bit)] += (short) change;
    rangeClasses = (rangeClasses & ~bit) | (bit & -isNonZero(count));
  }

  private void flip(int first, int units, boolean toFree) {
    flipEdge(first, toFree);
    flipEdge(first + units, !toFree);
    freeUnits += toFree ? units : -units;
    lastSought = 0;
  }

  private void flipEdge(int place, boolean startsARange) {
    int word = wordOf(place);
    long bit = 1L << place;
    edges[word] ^= bit;
    starts[word] = startsARange ? starts[word] | bit : starts[word] & ~bit;
    wordsWithEdges = (wordsWithEdges & ~(1 << word)) | (isNonZero(edges[word]) << word);
  }

  private boolean isStart(int edge) {
    return (starts[wordOf(edge)] >>> edge & 1) != 0;
  }

  /** The first edge at this place or above. */
  private int nextEdge(int place) {
    int own = wordOf(place);
    long near = edges[own] & (-1L << place);
    int isNear = isNonZero(near);
    int word = Integer.numberOfTrailingZeros((wordsWithEdges & (-2 << own)) | (isNear << own));
    return BELOW
        + word * Long.SIZE
        + Long.numberOfTrailingZeros(near | (edges[word] & (isNear - 1)));
  }

  /** The last edge at this place or below. */
  private int previousEdge(int place) {
    int own = wordOf(place);
    long near = edges[own] & ~(-2L << place);
    int isNear = isNonZero(near);
    int word = 31 - Integer.numberOfLeadingZeros((wordsWithEdges & ~(-1 << own)) | (isNear << own));
    return BELOW
        + word * Long.SIZE
        + 63
        - Long.numberOfLeadingZeros(near | (edges[word] & (isNear - 1)));
  }

  private static int wordOf(int place) {
    return (place - BELOW) >>> 6;
  }

  /** 1 or 0, with no branch: on mixed sizes, each would be a coin toss. */
  private static int isNonZero(long bits) {
    return (int) ((bits | -bits) >>> 63);
  }
}
