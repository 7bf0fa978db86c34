package io.ebb.internal.buddy;

/**
 * The free ranges of one buddy chunk, as the sorted units at which they start and end.
 *
 * <p>A chunk has only a few. Going through these, without a branch, takes half the time of finding
 * them among the bits again after each change.
 */
final class FreeRanges {
  /** Stands after the last edge, and equals no unit. */
  private static final short END = Short.MAX_VALUE;

  // Of a fixed size, since a free must need no Java heap.
  private final short[] edges = new short[BuddyTree.UNITS + 2];
  private int count;

  // What the ranges offer, as of the last change.
  int longest;
  int largestBlock;
  long classes;

  FreeRanges() {
    edges[0] = END;
  }

  /** Turns units that are all free to taken, or all taken to free. */
  void flip(int first, int end) {
    int at = 0;
    for (int index = 0; index < count; index++) {
      at += (edges[index] - first) >>> 31;
    }
    // An edge that is there already goes, and one that isn't comes.
    int hasFirst = ((edges[at] ^ first) - 1) >>> 31;
    int hasEnd = ((edges[at + hasFirst] ^ end) - 1) >>> 31;
    int from = at + hasFirst + hasEnd;
    int to = at + 2 - hasFirst - hasEnd;
    System.arraycopy(edges, from, edges, to, count + 1 - from);
    if (to > at) {
      edges[at] = (short) (hasFirst == 0 ? first : end);
      edges[to - 1] = (short) (hasEnd == 0 ? end : first);
    }
    count += to - from;
    measure();
  }

  private void measure() {
    int mostUnits = 0;
    int mostInBlock = 0;
    long allClasses = 0;
    for (int index = 0; index < count; index += 2) {
      int start = edges[index];
      int end = edges[index + 1];
      int block = Integer.highestOneBit(end - start);
      // If the first aligned block of that size passes the end, one of half the size doesn't.
      block >>>= (end - ((start + block - 1) & -block) - block) >>> 31;
      mostUnits = Math.max(mostUnits, end - start);
      mostInBlock = Math.max(mostInBlock, block);
      allClasses |= TightFit.classOf(end - start);
    }
    longest = mostUnits;
    largestBlock = mostInBlock;
    classes = allClasses;
  }

  /** The start of the shortest range that has so many units. There must be one. */
  int tightest(int units) {
    // The spare units above the start, so that the leftmost wins a tie. A misfit is far above.
    int best = Integer.MAX_VALUE;
    for (int index = 0; index < count; index += 2) {
      int start = edges[index];
      best = Math.min(best, (char) (edges[index + 1] - start - units) * BuddyTree.UNITS + start);
    }
    return best % BuddyTree.UNITS;
  }

  /** Whether the range with this number, from the left, has these edges. */
  boolean has(int number, int first, int end) {
    return 2 * number < count && edges[2 * number] == first && edges[2 * number + 1] == end;
  }

  int size() {
    return count / 2;
  }
}
