package io.ebb.internal.page;

import java.util.Arrays;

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

  /** The {@link Waits} of each page. Only sweeps touch it, one at a time. */
  private long[] waits = {};

  private final long inheritedWait;

  /**
   * Makes a map of absent pages.
   *
   * @param inheritedWait the {@link #lastWait()} of a region that this one replaces, or 0
   */
  public PageMap(int pages, long inheritedWait) {
    resident = new long[(pages + 63) >>> 6];
    active = new long[resident.length];
    this.inheritedWait = inheritedWait;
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

  /** Makes the pages from {@code first} to {@code last} active, which ends any wait. */
  public void activate(int first, int last) {
    for (int word = first >>> 6; word <= last >>> 6; word++) {
      long mask = mask(word, first, last);
      resident[word] |= mask;
      active[word] |= mask;
    }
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

  /** The wait of an empty page. The first call for an active page starts a new one. */
  long waitOf(int page, long now) {
    if (waits.length == 0) {
      long[] first = new long[resident.length << 6];
      Arrays.fill(first, inheritedWait);
      waits = first;
    }
    if ((active[page >>> 6] & (1L << page)) != 0) {
      active[page >>> 6] &= ~(1L << page);
      waits[page] = Waits.next(waits[page], now);
    }
    return waits[page];
  }

  /**
   * Records that the pages from {@code first} to {@code last} have gone back.
   *
   * @param waited false if they went on request, which wipes what was learned of them
   */
  public void markAbsent(int first, int last, boolean waited) {
    for (int word = first >>> 6; word <= last >>> 6; word++) {
      long mask = mask(word, first, last);
      resident[word] &= ~mask;
      active[word] &= ~mask;
    }
    for (int page = first; page <= last && page < waits.length; page++) {
      waits[page] = waited ? Waits.givenBack(waits[page]) : 0;
    }
  }

  /** The wait of the first page, which stands for a region that goes back as a whole. */
  public long lastWait() {
    return waits.length == 0 ? 0 : Waits.givenBack(waits[0]);
  }

  private static long mask(int word, int first, int last) {
    long from = word == first >>> 6 ? -1L << first : -1L;
    long to = word == last >>> 6 ? -1L >>> (63 - (last & 63)) : -1L;
    return from & to;
  }
}
