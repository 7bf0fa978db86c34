package io.ebb.internal.memory.page;

/**
 * Finds the pages of a run that no slot in use touches, by the method of LLVM's Scudo allocator.
 *
 * <pre>
 * slots      |  .  |  .  |  x  |  .  |  .  |        x is in use
 * pages      |       |       |       |       |
 * free           2       1       1       2
 * touching       2       2       2       2
 * empty          E       -       -       E
 * </pre>
 *
 * <p>Each free slot adds one to every page that it touches. A page is empty when its count equals
 * the number of slots that touch it.
 */
public final class PageCounter {
  private static final int VARIES = -1;

  private PageCounter() {}

  /**
   * Reports each maximal range of empty pages, in order. Pages after the last slot are empty.
   *
   * @param freeSlots bit {@code i} is set when slot {@code i} is free; bits past the last slot are
   *     ignored
   * @param pageSize a power of two
   * @param pageCount the pages of the run, whose first slot starts at its first page
   */
  public static void forEachEmptyRange(
      long[] freeSlots, int slotCount, int slotSize, int pageSize, int pageCount, PageRanges out) {
    checkRun(freeSlots, slotCount, slotSize, pageSize, pageCount);
    int perPage = slotsOnEveryPage(slotSize, pageSize);
    // At most, a page holds its whole slots and a part of one at each end.
    int maxCount = perPage == VARIES ? pageSize / slotSize + 2 : perPage;
    PackedCounters free = new PackedCounters(pageCount, Math.min(maxCount, slotCount));
    countFreeSlots(freeSlots, slotCount, slotSize, pageSize, free);

    // The constant holds only for pages that are covered with slots to their end.
    long regularPages = perPage == VARIES ? 0 : (long) slotCount * slotSize / pageSize;
    int rangeStart = 0;
    for (int page = 0; page < pageCount; page++) {
      int touching = page < regularPages ? perPage : slotsOn(page, slotCount, slotSize, pageSize);
      if (free.get(page) != touching) {
        if (page > rangeStart) {
          out.accept(rangeStart, page - rangeStart);
        }
        rangeStart = page + 1;
      }
    }
    if (pageCount > rangeStart) {
      out.accept(rangeStart, pageCount - rangeStart);
    }
  }

  private static void countFreeSlots(
      long[] freeSlots, int slotCount, int slotSize, int pageSize, PackedCounters counters) {
    int pageShift = Integer.numberOfTrailingZeros(pageSize);
    for (int word = 0; word < freeSlots.length; word++) {
      for (long bits = freeSlots[word]; bits != 0; bits &= bits - 1) {
        long slot = (long) word * Long.SIZE + Long.numberOfTrailingZeros(bits);
        if (slot >= slotCount) {
          return;
        }
        long start = slot * slotSize;
        int lastPage = (int) ((start + slotSize - 1) >>> pageShift);
        for (int page = (int) (start >>> pageShift); page <= lastPage; page++) {
          counters.increment(page);
        }
      }
    }
  }

  private static int slotsOnEveryPage(int slotSize, int pageSize) {
    if (slotSize > pageSize) {
      return slotSize % pageSize == 0 ? 1 : VARIES;
    }
    int remainder = pageSize % slotSize;
    if (remainder == 0) {
      return pageSize / slotSize;
    }
    // Each page then starts a multiple of the remainder into a slot, so never reaches one more.
    return slotSize % remainder == 0 ? pageSize / slotSize + 1 : VARIES;
  }

  private static int slotsOn(int page, int slotCount, int slotSize, int pageSize) {
    long start = (long) page * pageSize;
    long firstSlot = start / slotSize;
    long endSlot = Math.min(slotCount, (start + pageSize - 1) / slotSize + 1);
    return (int) Math.max(0, endSlot - firstSlot);
  }

  private static void checkRun(
      long[] freeSlots, int slotCount, int slotSize, int pageSize, int pageCount) {
    if (pageSize <= 0 || Integer.bitCount(pageSize) != 1) {
      throw new IllegalArgumentException("pageSize: " + pageSize + " (expected: a power of two)");
    }
    if (slotCount < 0 || slotCount > (long) freeSlots.length * Long.SIZE) {
      throw new IllegalArgumentException(
          "slotCount: " + slotCount + " (expected: 0 to " + freeSlots.length * 64L + ")");
    }
    if (slotSize <= 0 || (long) slotCount * slotSize > (long) pageCount * pageSize) {
      throw new IllegalArgumentException(
          String.format(
              "%d slots of %d bytes do not fit %d pages of %d bytes",
              slotCount, slotSize, pageCount, pageSize));
    }
  }
}
