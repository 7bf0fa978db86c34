package io.ebb.internal.memory.bitmap;

/**
 * The longest free run of a block or a chunk.
 *
 * <p>Of several equally long runs it names the one with the best-aligned start, and of those the
 * last, which a first-fit search breaks last.
 */
class Hint {
  int longest;
  // Meaningless while longest is 0.
  int longestStart;
  // No other run is longer. What an allocation leaves of the longest run often still beats this,
  // and then no rescan is needed.
  int runnerUp;

  /** Returns whether the longest run holds the request. */
  final boolean fits(int units, int alignment) {
    return units <= longestStart + longest - Bitmap.alignUp(longestStart, alignment);
  }

  final void forgetRuns() {
    longest = 0;
    runnerUp = 0;
  }

  /** Takes note of a whole free run, which may have swallowed runs noted earlier. */
  final void offer(int start, int end) {
    int length = end - start;
    if (length == 0) {
      return;
    }
    boolean swallowsLongest = start <= longestStart && longestStart < end;
    if (!swallowsLongest) {
      runnerUp = Math.max(runnerUp, Math.min(length, longest));
    }
    if (length > longest || (length == longest && isBetterStart(start))) {
      longest = length;
      longestStart = start;
    }
  }

  /** Takes note that a free range was allocated. Returns false if that calls for a rescan. */
  final boolean cut(int first, int end) {
    int runStart = longestStart;
    int runEnd = runStart + longest;
    if (first < runStart || first >= runEnd) {
      return true;
    }
    int others = runnerUp;
    longest = 0;
    offer(runStart, first);
    offer(end, runEnd);
    return longest > others || others == 0;
  }

  /** Returns whether this says the same as a hint that was just made by a scan. */
  final boolean agreesWith(Hint scanned) {
    return longest == scanned.longest
        && (longest == 0 || longestStart == scanned.longestStart)
        && runnerUp >= scanned.runnerUp;
  }

  private boolean isBetterStart(int start) {
    int gain = Integer.numberOfTrailingZeros(start) - Integer.numberOfTrailingZeros(longestStart);
    return gain > 0 || (gain == 0 && start > longestStart);
  }
}
