package io.ebb.internal.memory.bitmap;

/**
 * The exact hints for one stretch of the allocation map. Its runs stop at its edges.
 *
 * <pre>
 * start                                end
 *   . . x x x . . . . . x x . x x . . .
 *   \_/       \_______/           \___/
 * leftFree     longest          rightFree
 * </pre>
 *
 * <p>Positions count from the start of the chunk. Callers change the map first.
 */
final class Block extends Hint {
  final int start;
  final int end;
  // Equal to end when the block is full.
  int firstFree;
  int leftFree;
  int rightFree;

  Block(Bitmap allocated, int start, int end) {
    this.start = start;
    this.end = end;
    rescan(allocated);
  }

  boolean isEmpty() {
    return leftFree == end - start;
  }

  /** Returns the first place that holds the request. The longest run must {@link #fits fit} it. */
  int firstFit(Bitmap allocated, int units, int alignment) {
    int first = allocated.nextClearAligned(firstFree, end, alignment);
    while (true) {
      int obstacle = allocated.nextSet(first, first + units);
      if (obstacle == first + units) {
        return first;
      }
      first = allocated.nextClearAligned(obstacle, end, alignment);
    }
  }

  /** Takes note that a range inside this block was allocated. */
  void taken(Bitmap allocated, int from, int to) {
    if (from == firstFree) {
      firstFree = allocated.nextClear(to, end);
    }
    leftFree = Math.min(leftFree, from - start);
    rightFree = Math.min(rightFree, end - to);
    if (!cut(from, to)) {
      rescan(allocated);
    }
  }

  /** Takes note of a whole free run inside this block. */
  void freed(int runStart, int runEnd) {
    firstFree = Math.min(firstFree, runStart);
    if (runStart == start) {
      leftFree = runEnd - runStart;
    }
    if (runEnd == end) {
      rightFree = runEnd - runStart;
    }
    offer(runStart, runEnd);
  }

  /** Returns where the free units before a newly freed range start, within this block. */
  int runStartBefore(Bitmap allocated, int first) {
    return first == start + leftFree ? start : allocated.lastSet(start, first) + 1;
  }

  /** Returns where the free units after a newly freed range end, within this block. */
  int runEndAfter(Bitmap allocated, int to) {
    return to == end - rightFree ? end : allocated.nextSet(to, end);
  }

  boolean isExact(Bitmap allocated) {
    Block scanned = new Block(allocated, start, end);
    return agreesWith(scanned)
        && firstFree == scanned.firstFree
        && leftFree == scanned.leftFree
        && rightFree == scanned.rightFree;
  }

  private void rescan(Bitmap allocated) {
    forgetRuns();
    firstFree = end;
    leftFree = 0;
    rightFree = 0;
    int runStart = allocated.nextClear(start, end);
    while (runStart < end) {
      int runEnd = allocated.nextSet(runStart, end);
      freed(runStart, runEnd);
      runStart = allocated.nextClear(runEnd, end);
    }
  }
}
