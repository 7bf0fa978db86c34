package io.ebb.internal.memory.page;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Which parts of one mapping are taken. A span starts on a granule, and may have room behind it
 * that others keep out of while there are addresses to spare.
 *
 * <pre>
 *            | chunk | huge buffer · room to grow · |   free   | chunk |
 *   used      1 1 1 1 1 1 1 1 1 1 1 0 0 0 0 0 0 0 0  0 0 0 0 0  1 1 1 1
 *   claimed   1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1  0 0 0 0 0  1 1 1 1
 * </pre>
 *
 * <p>All metadata has a fixed size, so a free needs no Java heap. The caller locks.
 */
public final class SpanMap {
  public static final int NO_GAP = -1;

  private final int size;
  private final int granule;
  private final BitSet used;
  private final BitSet claimed;

  /** For each granule in use, the byte at which its span ends. 0 for the others. */
  private final int[] ends;

  /** No unclaimed gap has more granules, so a search passes a full mapping at once. */
  private int longestGap;

  // The granules that the releaser is giving back, and that nobody may take meanwhile.
  private int firstWithdrawn;
  private int endOfWithdrawn;

  public SpanMap(int size, int granule) {
    this.size = size;
    this.granule = granule;
    ends = new int[granules(size)];
    used = new BitSet(ends.length);
    claimed = new BitSet(ends.length);
    longestGap = ends.length;
  }

  private int granules(long bytes) {
    return (int) ((bytes + granule - 1) / granule);
  }

  public boolean isEmpty() {
    return used.isEmpty();
  }

  /** The start of the first gap of this length, or {@link #NO_GAP}. */
  public int firstGap(int length, boolean respectsRoom) {
    int wanted = granules(length);
    if (respectsRoom && wanted > longestGap) {
      return NO_GAP;
    }
    BitSet taken = respectsRoom ? claimed : used;
    int longest = 0;
    for (int first = taken.nextClearBit(0); first < ends.length; ) {
      int end = nextOrEnd(taken, first);
      longest = Math.max(longest, end - first);
      int start = isWithdrawn(first, first + wanted) ? endOfWithdrawn : first;
      if (start + wanted <= end && (long) start * granule + length <= size) {
        return start * granule;
      }
      first = taken.nextClearBit(end);
    }
    longestGap = Math.min(longestGap, longest);
    return NO_GAP;
  }

  private int nextOrEnd(BitSet bits, int from) {
    int next = bits.nextSetBit(from);
    return next < 0 ? ends.length : next;
  }

  private boolean isWithdrawn(int first, int end) {
    return first < endOfWithdrawn && firstWithdrawn < end;
  }

  /** Takes a gap that {@link #firstGap} found for {@code room} bytes, or lengthens a span. */
  public void take(int start, int length, int room) {
    int first = start / granule;
    Arrays.fill(ends, first, first + granules(length), start + length);
    used.set(first, first + granules(length));
    claimed.set(first, first + granules(room));
  }

  public int lengthOf(int start) {
    return ends[start / granule] - start;
  }

  /** Whether the span could have this greater length. */
  public boolean canGrow(int start, int length) {
    int oldEnd = ends[start / granule];
    int end = granules((long) start + length);
    return (long) start + length <= size
        && nextOrEnd(used, granules(oldEnd)) >= end
        && !isWithdrawn(oldEnd / granule, end); // The rest of its last granule may be going back.
  }

  /** Cuts a span to a length, which is 0 to free it. The room behind it goes too. */
  public void cut(int start, int length) {
    int oldEnd = granules(ends[start / granule]);
    int end = granules((long) start + length);
    claimed.clear(end, Math.min(nextOrEnd(used, oldEnd), claimed.nextClearBit(oldEnd)));
    used.clear(end, oldEnd);
    Arrays.fill(ends, start / granule, end, start + length);
    Arrays.fill(ends, end, oldEnd, 0);
    longestGap = ends.length;
  }

  /** Keeps new spans and growth out of these whole granules. An empty range ends that. */
  public void withdraw(int start, int length) {
    firstWithdrawn = start / granule;
    endOfWithdrawn = granules((long) start + length);
  }

  /** Reports what no span covers, of these whole granules. */
  public void reportFree(int start, int length, EmptyPages empty) {
    long end = (long) start + length;
    for (long at = start; at < end; at += granule) {
      long free = Math.max(at, ends[(int) (at / granule)]);
      empty.freeRange(free, Math.max(0, Math.min(at + granule, end) - free));
    }
  }

  /** The bytes of all spans. */
  public long usedBytes() {
    return used.stream()
        .mapToLong(index -> Math.min(granule, ends[index] - (long) index * granule))
        .sum();
  }
}
