package io.ebb.internal.page;

import java.util.BitSet;

/**
 * Sorts the empty pages of one chunk or mapping at a time into those that are due and those that
 * wait. It belongs to one sweep, and so to one thread.
 */
public final class Survey implements PageRanges {
  private final int pageSize;
  private final int mostDuePages;
  private final Patience patience;
  private final BitSet due = new BitSet();

  private PageMap pages = new PageMap(0, 0);
  private int firstPageOfRun;
  private int duePages;
  private int waitingPages;
  private int recurringPages;
  private int keptPages;
  private boolean cutShort;

  /**
   * Prepares a survey.
   *
   * @param mostDueBytes where it stops looking
   */
  public Survey(int pageSize, int mostDueBytes, Patience patience) {
    this.pageSize = pageSize;
    this.mostDuePages = (mostDueBytes - 1) / pageSize + 1;
    this.patience = patience;
  }

  /** Forgets the last chunk, and turns to another. */
  public void begin(PageMap chunkPages) {
    pages = chunkPages;
    due.clear();
    duePages = 0;
    waitingPages = 0;
    recurringPages = 0;
    keptPages = 0;
    cutShort = false;
  }

  /** Reports free bytes. Rounds inward: the kernel would round up, into a live neighbour. */
  public void freeRange(long offset, long length) {
    int first = (int) ((offset + pageSize - 1) / pageSize);
    int end = (int) ((offset + length) / pageSize);
    if (first < end) {
      foundEmpty(first, end - 1);
    }
  }

  /** Reports a run by its free slots. It starts and ends on a page boundary. */
  public void run(int offset, int length, long[] freeSlots, int slotCount, int slotSize) {
    firstPageOfRun = offset / pageSize;
    PageCounter.forEachEmptyRange(
        freeSlots, slotCount, slotSize, pageSize, length / pageSize, this);
  }

  @Override
  public void accept(int firstPage, int count) {
    int first = firstPageOfRun + firstPage;
    foundEmpty(first, first + count - 1);
  }

  private void foundEmpty(int first, int last) {
    int page = pages.nextResident(first, last);
    while (page >= 0 && !cutShort) {
      tally(page);
      page = pages.nextResident(page + 1, last);
    }
  }

  private void tally(int page) {
    if (patience.waits() && waitsOn(page)) {
      waitingPages++;
    } else if (duePages == mostDuePages) {
      cutShort = true;
    } else {
      due.set(page);
      duePages++;
    }
  }

  private boolean waitsOn(int page) {
    long wait = pages.waitOf(page, patience.now());
    long waited = Waits.nanos(wait, patience.now());
    if (!Waits.recurs(wait) || waited >= patience.recurringDelay()) {
      return waited < patience.delay();
    }
    recurringPages++;
    keptPages += waited >= patience.delay() ? 1 : 0;
    return true;
  }

  public boolean hasDuePages() {
    return duePages > 0;
  }

  public boolean hasWaitingPages() {
    return waitingPages > 0;
  }

  /** The empty resident bytes that aren't due yet. */
  public Spare spare() {
    long page = pageSize;
    return new Spare(waitingPages * page, recurringPages * page, keptPages * page);
  }

  /** Whether there are more due pages than the survey took in. */
  public boolean isCutShort() {
    return cutShort;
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
