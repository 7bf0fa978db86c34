package io.ebb.internal.memory.page;

/**
 * The state of each page of one region.
 *
 * <pre>
 *   absent ── use ──► active ── a pass finds it empty ──► waiting ── given back ──► absent
 *                        ▲─────────────── use ───────────────┘
 * </pre>
 *
 * <p>Active and waiting pages can be resident. There is no lock here: each aligned group of 64
 * pages is guarded by the lock of whoever hands out its memory.
 */
public final class PageMap {
  private final long[] resident;
  private final long[] active;

  /**
   * When a sweep first found each waiting page empty. Each word of pages gets its row when one of
   * them waits. Only sweeps touch it, one at a time.
   */
  private final long[][] emptySince;

  /** Makes a map of absent pages. */
  public PageMap(int pages) {
    resident = new long[(pages + 63) >>> 6];
    active = new long[resident.length];
    emptySince = new long[resident.length][];
  }

  /** Whether every page from {@code first} to {@code last} is active. */
  public boolean allActive(int first, int last) {
    for (int word = first >>> 6; word <= last >>> 6; word++) {
      if ((~active[word] & mask(word, first, last)) != 0) {
        return false;
      }
    }
    return true;
  }

  /** How many pages from {@code first} to {@code last} are absent. */
  public int countAbsent(int first, int last) {
    int absent = 0;
    for (int word = first >>> 6; word <= last >>> 6; word++) {
      absent += Long.bitCount(~resident[word] & mask(word, first, last));
    }
    return absent;
  }

  /** Makes the pages from {@code first} to {@code last} active, and returns how many weren't. */
  public int activate(int first, int last) {
    int activated = 0;
    for (int word = first >>> 6; word <= last >>> 6; word++) {
      long mask = mask(word, first, last);
      activated += Long.bitCount(~active[word] & mask);
      resident[word] |= mask;
      active[word] |= mask;
    }
    return activated;
  }

  /** The first resident page from {@code first} to {@code last}, or -1. */
  int nextResident(int first, int last) {
    for (int word = first >>> 6; word <= last >>> 6 && first <= last; word++) {
      long bits = resident[word] & mask(word, first, last);
      if (bits != 0) {
        return (word << 6) + Long.numberOfTrailingZeros(bits);
      }
    }
    return -1;
  }

  /** Since when an empty page has waited. The first call for an active page starts its wait. */
  long emptySince(int page, long now) {
    if (emptySince[page >>> 6] == null) {
      emptySince[page >>> 6] = new long[Long.SIZE];
    }
    if ((active[page >>> 6] & (1L << page)) != 0) {
      active[page >>> 6] &= ~(1L << page);
      emptySince[page >>> 6][page & 63] = now;
    }
    return emptySince[page >>> 6][page & 63];
  }

  /** Records that the pages from {@code first} to {@code last} have gone back. */
  public void markAbsent(int first, int last) {
    for (int word = first >>> 6; word <= last >>> 6; word++) {
      long mask = mask(word, first, last);
      resident[word] &= ~mask;
      active[word] &= ~mask;
    }
  }

  private static long mask(int word, int first, int last) {
    long from = word == first >>> 6 ? -1L << first : -1L;
    long to = word == last >>> 6 ? -1L >>> (63 - (last & 63)) : -1L;
    return from & to;
  }
}
