package io.ebb.internal.os;

import java.util.Arrays;

/**
 * Has the kernel supply all the pages of a large write at once, where each would take a fault. It
 * asks only for pages of the buffer that is being written.
 *
 * <p>Any thread may call this. Its marks are only hints, and races are harmless: the request leaves
 * a resident page as it is.
 */
final class FreshPages {
  /** For less, the faults cost about as much as the call. */
  static final int LEAST_BYTES = 16 * 1024;

  /** While the call runs, the kernel keeps other threads from mapping memory. */
  private static final int MOST_BYTES_A_CALL = 1 << 20;

  /** The system call, for a range of the mapping. */
  interface Supply {
    void populate(long offset, long length);
  }

  private final Supply supply;
  private final int pageShift;
  private final boolean[] asked;

  FreshPages(Supply supply, int pageSize, int pages) {
    this.supply = supply;
    this.pageShift = Integer.numberOfTrailingZeros(pageSize);
    this.asked = new boolean[pages];
  }

  /** The range lies in the mapping, and the caller keeps that mapped. */
  void beforeWrite(int offset, int length) {
    int end = ((offset + length - 1) >>> pageShift) + 1;
    if (!asked[end - 1] || !asked[(offset + length / 2) >>> pageShift]) {
      populate(offset >>> pageShift, end);
    }
  }

  private void populate(int firstPage, int end) {
    int step = MOST_BYTES_A_CALL >>> pageShift;
    try {
      for (int page = firstPage; page < end; page += step) {
        supply.populate((long) page << pageShift, (long) Math.min(step, end - page) << pageShift);
      }
      Arrays.fill(asked, firstPage, end, true);
    } catch (OutOfMemoryError e) {
      // A native call can take Java heap. The write then takes its faults.
    }
  }

  void gaveBack(int firstPage, int pages) {
    Arrays.fill(asked, firstPage, firstPage + pages, false);
  }
}
