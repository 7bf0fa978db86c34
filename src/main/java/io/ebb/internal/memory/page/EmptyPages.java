package io.ebb.internal.memory.page;

import io.ebb.internal.memory.page.EmptyBytes.Cutoff;
import java.util.BitSet;

/**
 * Finds the empty resident pages of one chunk at a time, and sorts them into those that are due to
 * go back and those that stay. It belongs to one sweep, and so to one thread.
 */
public final class EmptyPages implements PageRanges {
  private final int pageSize;
  private final long now;
  private final long dueBefore;
  private long dueAtThatTime;

  private final EmptyBytes staying = new EmptyBytes();

  // Neighbours mostly became empty together, so they are added to the above as one.
  private long lastSince;
  private long lastBytes;

  private final BitSet due = new BitSet();
  private PageMap pages = new PageMap(0);
  private int firstPageOfRun;
  private boolean someStay;
  private boolean distrusts;

  public EmptyPages(int pageSize, long now, Cutoff due) {
    this.pageSize = pageSize;
    this.now = now;
    this.dueBefore = due.since();
    this.dueAtThatTime = due.bytesAtThatTime();
  }

  /** Forgets the last chunk, and turns to another. */
  public void begin(PageMap chunkPages) {
    pages = chunkPages;
    due.clear();
    someStay = false;
  }

  /** Reports free bytes. Rounds inward: the kernel would round up, into a live neighbour. */
  public void freeRange(long offset, long length) {
    foundEmpty((int) ((offset + pageSize - 1) / pageSize), (int) ((offset + length) / pageSize));
  }

  /** Reports a run by its free slots. It starts and ends on a page boundary. */
  public void run(int offset, int length, long[] freeSlots, int slotCount, int slotSize) {
    firstPageOfRun = offset / pageSize;
    PageCounter.forEachEmptyRange(
        freeSlots, slotCount, slotSize, pageSize, length / pageSize, this);
  }

  @Override
  public void accept(int firstPage, int count) {
    foundEmpty(firstPageOfRun + firstPage, firstPageOfRun + firstPage + count);
  }

  /** From now on, an empty page is due even if it counts as absent. */
  public void distrustTheMap() {
    distrusts = true;
  }

  private void foundEmpty(int first, int end) {
    if (distrusts && first < end) {
      due.set(first, end);
      return;
    }
    int page = pages.nextResident(first, end - 1);
    while (page >= 0) {
      if (takesAll() || isDue(pages.emptySince(page, now), pageSize)) {
        due.set(page);
      }
      page = pages.nextResident(page + 1, end - 1);
    }
  }

  /** Reports an empty region that can only go back as a whole, and says whether it is due. */
  public boolean wholeRegion(long bytes) {
    if (takesAll()) {
      return true;
    }
    long since = Long.MIN_VALUE;
    int last = (int) (bytes / pageSize) - 1;
    for (int page = pages.nextResident(0, last); page >= 0; ) {
      since = Math.max(since, pages.emptySince(page, now));
      page = pages.nextResident(page + 1, last);
    }
    return isDue(since, bytes);
  }

  /** A reclaim needs no ages, and so no Java heap to keep them in. */
  private boolean takesAll() {
    return dueBefore == Cutoff.ALL.since();
  }

  private boolean isDue(long since, long bytes) {
    if (since == dueBefore && bytes <= dueAtThatTime) {
      dueAtThatTime -= bytes;
      return true;
    }
    if (since < dueBefore) {
      return true;
    }
    if (since != lastSince) {
      staying();
      lastSince = since;
    }
    lastBytes += bytes;
    someStay = true;
    return false;
  }

  public boolean hasDuePages() {
    return !due.isEmpty();
  }

  /** Whether this chunk has empty pages that aren't due. */
  public boolean hasStayingPages() {
    return someStay;
  }

  /** What wasn't due, in all chunks so far. */
  public EmptyBytes staying() {
    staying.add(lastSince, lastBytes);
    lastBytes = 0;
    return staying;
  }

  /** Reports each stretch of due pages, in order. */
  public void forEachDue(PageRanges out) {
    int first = due.nextSetBit(0);
    while (first >= 0) {
      int end = due.nextClearBit(first);
      out.accept(first, end - first);
      first = due.nextSetBit(end);
    }
  }
}
