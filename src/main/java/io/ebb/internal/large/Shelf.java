package io.ebb.internal.large;

import io.ebb.internal.space.Handle;

/**
 * Blocks that were just freed, which their trees still count as taken. Reusing one walks no tree,
 * and starts on a page that the CPU has seen lately.
 *
 * <p>It packs worse than the trees alone, so it is open only while the time matters more.
 *
 * <p>Guarded by its list's lock. All state is in one padded array, so that it shares no cache line
 * with another loop's.
 */
final class Shelf {
  private static final int PLACES = 32;
  private static final int MOST_UNITS = (32 << 20) / BuddyChunk.UNIT;

  /** So many blocks between two passes cost about 1% of a thread in the trees. */
  private static final int FREES_TO_OPEN = 1 << 14;

  private static final int PADDING = 16;
  private static final int COUNT = PADDING;
  private static final int TOTAL_UNITS = PADDING + 1;
  private static final int NEXT_VICTIM = PADDING + 2;
  private static final int BLOCKS_FREED = PADDING + 3;
  private static final int SLACK = PADDING + 4;
  private static final int UNITS = PADDING + 5;
  private static final int HANDLES = UNITS + PLACES;

  private final long[] words = new long[HANDLES + PLACES + PADDING];

  private boolean openedLately;

  /** Counts a block that was freed, and says whether they come often enough to be shelved. */
  boolean wantsAnother() {
    return ++words[BLOCKS_FREED] >= FREES_TO_OPEN || openedLately;
  }

  void startPass() {
    openedLately = words[BLOCKS_FREED] >= FREES_TO_OPEN;
    words[BLOCKS_FREED] = 0;
  }

  /** The units that live buffers from here have to spare. */
  int slack() {
    return (int) words[SLACK];
  }

  void addSlack(int units) {
    words[SLACK] += units;
  }

  private int count() {
    return (int) words[COUNT];
  }

  boolean isEmpty() {
    return count() == 0;
  }

  boolean hasRoomFor(int units) {
    return count() < PLACES && words[TOTAL_UNITS] + units <= MOST_UNITS;
  }

  /** Adds a block that there is room for. */
  void put(long handle, int units) {
    int place = (int) words[COUNT]++;
    words[UNITS + place] = units;
    words[HANDLES + place] = handle;
    words[TOTAL_UNITS] += units;
  }

  /** The place of the smallest block that has {@code units} and at most so much slack, or -1. */
  int find(int units, int mostSlack) {
    int newest = count() - 1;
    if (newest < 0 || unitsAt(newest) == units) {
      return newest;
    }
    // Without a branch, which would mispredict: the cast makes a block that is too small look huge.
    int best = Integer.MAX_VALUE;
    for (int place = 0; place <= newest; place++) {
      best = Math.min(best, (char) (unitsAt(place) - units) * PLACES + place);
    }
    return best / PLACES <= mostSlack ? best % PLACES : -1;
  }

  /** The place of a block to do without. Each has its turn, so that no misfit stays for good. */
  int victim() {
    return (int) (words[NEXT_VICTIM]++ & (PLACES - 1)) % count();
  }

  int unitsAt(int place) {
    return (int) words[UNITS + place];
  }

  /** Takes a block off, and returns its {@link Handle}. Another may take over its place. */
  long remove(int place) {
    long handle = words[HANDLES + place];
    int last = (int) --words[COUNT];
    words[TOTAL_UNITS] -= words[UNITS + place];
    words[UNITS + place] = words[UNITS + last];
    words[HANDLES + place] = words[HANDLES + last];
    return handle;
  }
}
