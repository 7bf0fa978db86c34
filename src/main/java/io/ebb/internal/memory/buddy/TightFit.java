package io.ebb.internal.memory.buddy;

/**
 * Finds the first chunk, head to tail, with a free range that is about as long as a request.
 *
 * <p>Lengths fall into classes, eight for each doubling. Each chunk has a bit for every class of
 * which it has a range, and a binary tree holds the unions of those bits.
 *
 * <p>Not thread-safe: the caller locks.
 */
public final class TightFit {
  public static final int PER_DOUBLING = 8;

  private static final int ROOT = 1;

  /** Lengths below 16 units share the first class with 16 and 17. */
  private static final int LEAST_LOG = 4;

  private int leaves = 8;
  // The children of node n are 2n and 2n + 1. Chunk i is node leaves + i.
  private long[] classes = new long[2 * leaves];

  /** The bit for a range of 1 to 1,024 units. */
  public static long classOf(int units) {
    int length = Math.max(units, 1 << LEAST_LOG);
    int log = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(length);
    return 1L << (PER_DOUBLING * (log - LEAST_LOG) + ((length >>> (log - 3)) & 7));
  }

  /** Records the classes of a chunk's free ranges: none if the chunk is full or absent. */
  public void set(int index, long rangeClasses) {
    while (index >= leaves) {
      grow();
    }
    int node = leaves + index;
    long value = rangeClasses;
    while (node >= ROOT) { // Stopping at a node that stays the same would mispredict.
      classes[node] = value;
      value |= classes[node ^ 1];
      node /= 2;
    }
  }

  /**
   * Returns the lowest index that has the lowest class there is from {@code leastClass} on, or -1.
   */
  public int first(long leastClass) {
    long wanted = Long.lowestOneBit(classes[ROOT] & -leastClass);
    if (wanted == 0) {
      return -1;
    }
    int node = ROOT;
    while (node < leaves) {
      node = 2 * node + Long.bitCount(~classes[2 * node] & wanted); // Right if the left lacks it.
    }
    return node - leaves;
  }

  /** Makes the present tree the left half of a new one. */
  private void grow() {
    long[] grown = new long[4 * leaves];
    for (int width = 1; width <= leaves; width *= 2) {
      System.arraycopy(classes, width, grown, 2 * width, width);
    }
    grown[ROOT] = classes[ROOT];
    classes = grown;
    leaves *= 2;
  }
}
