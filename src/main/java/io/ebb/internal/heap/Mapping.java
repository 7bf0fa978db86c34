package io.ebb.internal.heap;

import io.ebb.internal.os.Region;
import io.ebb.internal.release.PageMap;
import io.ebb.internal.release.Sweep;

/**
 * A region of a pool, and what its pages cost against the limit.
 *
 * <p>Call the methods that take a range under the lock of whoever hands that range out.
 */
abstract class Mapping {
  private final Mappings table;
  private final int id;
  private final Region region;
  private final int pageShift;
  private final int pageCount;
  private final PageMap pages;

  Mapping(Mappings table, int id, Region region) {
    this.table = table;
    this.id = id;
    this.region = region;
    this.pageShift = Integer.numberOfTrailingZeros(table.pageSize());
    this.pageCount = ((region.size() - 1) >>> pageShift) + 1;
    this.pages = new PageMap(pageCount);
  }

  final int id() {
    return id;
  }

  final Region region() {
    return region;
  }

  final PageMap pages() {
    return pages;
  }

  /** The size in whole pages, which can pass the range of an {@code int}. */
  final long mappedBytes() {
    return (long) pageCount << pageShift;
  }

  /** Counts a range as resident before a buffer may touch it. False if the limit has no room. */
  final boolean use(int offset, int length) {
    int first = offset >>> pageShift;
    int last = (offset + length - 1) >>> pageShift;
    if (pages.allActive(first, last)) {
      return true;
    }
    long absentBytes = (long) pages.countAbsent(first, last) << pageShift;
    if (absentBytes > 0 && table.isPaged() && !table.limit().tryCharge(absentBytes)) {
      return false;
    }
    pages.activate(first, last);
    return true;
  }

  /** The second half of a sweep: call it under the lock, after {@link Sweep#giveBack}. */
  final void commit(Sweep sweep) {
    table.limit().refund(sweep.commit());
  }

  /** What this mapping adds to the limit's count. */
  final long heldBytes() {
    return table.isPaged()
        ? mappedBytes() - ((long) pages.countAbsent(0, pageCount - 1) << pageShift)
        : region.size();
  }

  /** Fails unless a range that is in use counts as resident, with no wait under way. */
  final void validateInUse(int offset, int length) {
    Invariants.check(
        pages.allActive(offset >>> pageShift, (offset + length - 1) >>> pageShift),
        "memory in use lies on a page that is waiting or was given back");
  }
}
