package io.ebb.internal.release;

import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import java.util.BitSet;

/**
 * One pass over a pool, a chunk at a time. For each chunk, its owner:
 *
 * <ol>
 *   <li>under its lock, calls {@link #begin} and reports the empty pages;
 *   <li>if {@link #hasDuePages}, takes the chunk out of circulation and unlocks;
 *   <li>calls {@link #giveBack} with no lock held;
 *   <li>under its lock again, calls {@link #commit} and puts the chunk back.
 * </ol>
 */
public final class Sweep implements PageRanges {
  private final Os os;
  private final long now;
  private final long delay;
  private final BitSet due = new BitSet();

  private PageMap pages = new PageMap(0);
  private int firstPageOfRun;
  private boolean chunkHasWaitingPages;
  private long waitingPages;
  private long givenBackBytes;

  /** A pass at time {@code now} that gives back what has been empty for {@code delay} ns. */
  public Sweep(Os os, long now, long delay) {
    this.os = os;
    this.now = now;
    this.delay = delay;
  }

  public void begin(PageMap chunkPages) {
    pages = chunkPages;
    chunkHasWaitingPages = false;
    due.clear();
  }

  /** Reports free bytes. Rounds inward: the kernel would round up, into a live neighbour. */
  public void freeRange(long offset, long length) {
    int pageSize = os.pageSize();
    int first = (int) ((offset + pageSize - 1) / pageSize);
    int end = (int) ((offset + length) / pageSize);
    if (first < end) {
      pages.foundEmpty(first, end - 1, this);
    }
  }

  /** Reports a run by its free slots. It starts and ends on a page boundary. */
  public void run(int offset, int length, long[] freeSlots, int slotCount, int slotSize) {
    int pageSize = os.pageSize();
    firstPageOfRun = offset / pageSize;
    PageCounter.forEachEmptyRange(
        freeSlots, slotCount, slotSize, pageSize, length / pageSize, this);
  }

  @Override
  public void accept(int firstPage, int count) {
    int first = firstPageOfRun + firstPage;
    pages.foundEmpty(first, first + count - 1, this);
  }

  void tally(int page, boolean isDue) {
    if (isDue) {
      due.set(page);
    } else {
      chunkHasWaitingPages = true;
      waitingPages++;
    }
  }

  public boolean hasDuePages() {
    return !due.isEmpty();
  }

  /** Whether the chunk has empty resident pages that a later pass must look at again. */
  public boolean hasWaitingPages() {
    return chunkHasWaitingPages;
  }

  /** Gives the due pages back, with one call for each stretch of neighbours. */
  public void giveBack(Region region) {
    int first = due.nextSetBit(0);
    try {
      while (first >= 0) {
        int end = due.nextClearBit(first);
        if (!os.giveBack(region, first, end - first)) {
          postpone(first, end);
        }
        first = due.nextSetBit(end);
      }
    } finally {
      if (first >= 0) {
        postpone(first, due.length());
      }
    }
  }

  /** The pages stay counted, and the next pass tries again. */
  private void postpone(int first, int end) {
    due.clear(first, end);
    chunkHasWaitingPages = true;
  }

  /** Records what {@link #giveBack} achieved, and returns its size in bytes. */
  public long commit() {
    long bytes = (long) due.cardinality() * os.pageSize();
    int first = due.nextSetBit(0);
    while (first >= 0) {
      int end = due.nextClearBit(first);
      pages.markAbsent(first, end - 1);
      first = due.nextSetBit(end);
    }
    givenBackBytes += bytes;
    return bytes;
  }

  /** Counts a region that was dropped whole. */
  public void dropped(long bytes) {
    givenBackBytes += bytes;
  }

  /** Empty resident bytes that were not yet due. */
  public long waitingBytes() {
    return waitingPages * os.pageSize();
  }

  public long givenBackBytes() {
    return givenBackBytes;
  }

  boolean isImmediate() {
    return delay == 0;
  }

  long now() {
    return now;
  }

  long delay() {
    return delay;
  }
}
