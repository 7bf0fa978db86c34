package io.ebb.internal.buddy;

/**
 * Which units of one buddy chunk are free.
 *
 * <p>Each node of a complete binary tree holds the order of the largest free block below it: 0 for
 * none, 1 for one unit, 11 for the whole chunk. With eight units, the first five of them taken:
 *
 * <pre>
 *           2
 *       0       2
 *     ?   ?   1   2
 *    ? ? ? ? 0 1 ? ?
 * </pre>
 *
 * <p>The nodes below a wholly free or wholly taken node ({@code ?}) are stale and never read. They
 * are written when it splits, so a range of any length changes only the nodes along its two edges.
 *
 * <p>Not thread-safe: the caller locks.
 */
public final class BuddyTree {
  /** The units in a chunk. */
  public static final int UNITS = 1024;

  private static final int ROOT = 1;
  private static final int ROOT_ORDER = orderFor(UNITS);

  /** Receives ranges of units. */
  public interface Ranges {
    void accept(int first, int units);
  }

  // The children of node n are 2n and 2n + 1.
  private final byte[] largest = new byte[2 * UNITS];
  private int freeUnits = UNITS;

  public BuddyTree() {
    largest[ROOT] = (byte) ROOT_ORDER;
  }

  /** Returns the units of the largest free block, or 0 if the chunk is full. */
  public int largestFree() {
    return unitsOf(largest[ROOT]);
  }

  public int freeUnits() {
    return freeUnits;
  }

  public boolean isEmpty() {
    return freeUnits == UNITS;
  }

  /** Takes the head of the leftmost block that fits. Returns its first unit, or -1. */
  public int allocate(int units) {
    return allocate(units, units);
  }

  /**
   * Takes the first {@code units} of the leftmost block that has {@code room}, so that the range
   * may later grow in place. The rest of the block stays free. Returns the first unit, or -1.
   */
  public int allocate(int units, int room) {
    if (units <= 0 || room < units) {
      throw new IllegalArgumentException(
          "units: " + units + ", room: " + room + " (expected: 0 < units <= room)");
    }
    int wanted = orderFor(room);
    if (largest[ROOT] < wanted) {
      return -1;
    }
    int node = ROOT;
    int order = ROOT_ORDER;
    while (largest[node] != order) {
      node = largest[2 * node] >= wanted ? 2 * node : 2 * node + 1;
      order--;
    }
    int first = firstUnitOf(node, order);
    take(first, units);
    return first;
  }

  /** Takes exactly this range if it is inside the chunk and all free, and else changes nothing. */
  public boolean claim(int first, int units) {
    if (units <= 0) {
      throw new IllegalArgumentException("units: " + units + " (expected: > 0)");
    }
    if (!isInside(first, units) || nextTaken(first) < first + units) {
      return false;
    }
    take(first, units);
    return true;
  }

  /** Frees a range that is wholly allocated. It may be any part of what was allocated together. */
  public void free(int first, int units) {
    if (units <= 0 || !isInside(first, units) || nextFree(first) < first + units) {
      throw new IllegalArgumentException(
          "Cannot free " + units + " units at " + first + ": not all of them are allocated");
    }
    mark(ROOT, ROOT_ORDER, first, first + units, true);
    freeUnits += units;
  }

  /**
   * Reports each maximal free range, in order, whether or not its blocks are buddies. The receiver
   * may claim the range that it is given.
   */
  public void forEachFree(Ranges ranges) {
    int first = nextFree(0);
    while (first < UNITS) {
      int end = nextTaken(first);
      ranges.accept(first, end - first);
      first = nextFree(end);
    }
  }

  /** Throws {@link IllegalStateException} if the tree contradicts itself. */
  public void validate() {
    int counted = validate(ROOT, ROOT_ORDER);
    if (counted != freeUnits) {
      throw new IllegalStateException("The tree has " + counted + " free units, not " + freeUnits);
    }
  }

  private int validate(int node, int order) {
    int value = largest[node];
    if (value == 0 || value == order) {
      return unitsOf(value);
    }
    if (order == 1 || value != merged(node, order)) {
      throw new IllegalStateException("Node " + node + " of order " + order + " holds " + value);
    }
    return validate(2 * node, order - 1) + validate(2 * node + 1, order - 1);
  }

  private void take(int first, int units) {
    mark(ROOT, ROOT_ORDER, first, first + units, false);
    freeUnits -= units;
  }

  /** Marks the part of {@code [first, end)} that lies below the node, which it must overlap. */
  private void mark(int node, int order, int first, int end, boolean free) {
    int start = firstUnitOf(node, order);
    if (first <= start && start + unitsOf(order) <= end) {
      largest[node] = (byte) (free ? order : 0);
      return;
    }
    int left = 2 * node;
    int value = largest[node];
    if (value == 0 || value == order) {
      byte half = (byte) (value == 0 ? 0 : order - 1);
      largest[left] = half;
      largest[left + 1] = half;
    }
    int middle = start + unitsOf(order - 1);
    if (first < middle) {
      mark(left, order - 1, first, end, free);
    }
    if (end > middle) {
      mark(left + 1, order - 1, first, end, free);
    }
    largest[node] = (byte) merged(node, order);
  }

  private int merged(int node, int order) {
    int left = largest[2 * node];
    int right = largest[2 * node + 1];
    return left == order - 1 && right == order - 1 ? order : Math.max(left, right);
  }

  private int nextFree(int from) {
    return next(ROOT, ROOT_ORDER, from, true);
  }

  private int nextTaken(int from) {
    return next(ROOT, ROOT_ORDER, from, false);
  }

  /** Returns the first such unit below the node and not before {@code from}, or {@link #UNITS}. */
  private int next(int node, int order, int from, boolean free) {
    int start = firstUnitOf(node, order);
    if (start + unitsOf(order) <= from) {
      return UNITS;
    }
    int value = largest[node];
    if (value == 0 || value == order) {
      return (value == order) == free ? Math.max(start, from) : UNITS;
    }
    int found = next(2 * node, order - 1, from, free);
    return found < UNITS ? found : next(2 * node + 1, order - 1, from, free);
  }

  private static boolean isInside(int first, int units) {
    return first >= 0 && units <= UNITS - first;
  }

  private static int firstUnitOf(int node, int order) {
    return (node << (order - 1)) - UNITS;
  }

  private static int unitsOf(int order) {
    return (1 << order) >> 1;
  }

  private static int orderFor(int units) {
    return Integer.SIZE + 1 - Integer.numberOfLeadingZeros(units - 1);
  }
}
