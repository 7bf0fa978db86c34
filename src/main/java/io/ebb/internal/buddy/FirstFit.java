package io.ebb.internal.buddy;

/**
 * Finds the first chunk, head to tail, with a free block that is large enough.
 *
 * <p>A binary tree of maxima over the chunks' largest free blocks leads past any number of full
 * chunks in logarithmic time.
 *
 * <p>Not thread-safe: the caller locks.
 */
public final class FirstFit {
  private static final int ROOT = 1;

  private int leaves = 8;
  // The children of node n are 2n and 2n + 1. Chunk i is node leaves + i.
  private int[] largest = new int[2 * leaves];

  /** Records a chunk's largest free block: 0 if the chunk is full or absent. */
  public void set(int index, int largestFree) {
    if (index < 0 || largestFree < 0) {
      throw new IllegalArgumentException(
          "index: " + index + ", largestFree: " + largestFree + " (expected: both >= 0)");
    }
    while (index >= leaves) {
      grow();
    }
    int node = leaves + index;
    int value = largestFree;
    while (node >= ROOT) { // Stopping at a node that stays the same would mispredict.
      largest[node] = value;
      value = Math.max(value, largest[node ^ 1]);
      node /= 2;
    }
  }

  /** Returns the lowest index whose largest free block has at least these units, or -1. */
  public int first(int units) {
    if (units <= 0) {
      throw new IllegalArgumentException("units: " + units + " (expected: > 0)");
    }
    if (largest[ROOT] < units) {
      return -1;
    }
    int node = ROOT;
    while (node < leaves) {
      node = 2 * node + ((largest[2 * node] - units) >>> 31); // Right if the left is too small.
    }
    return node - leaves;
  }

  /** Makes the present tree the left half of a new one. */
  private void grow() {
    int[] grown = new int[4 * leaves];
    for (int width = 1; width <= leaves; width *= 2) {
      System.arraycopy(largest, width, grown, 2 * width, width);
    }
    grown[ROOT] = largest[ROOT];
    largest = grown;
    leaves *= 2;
  }
}
