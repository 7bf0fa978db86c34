package io.ebb.internal.space;

import io.ebb.internal.os.Region;
import io.ebb.internal.page.PageMap;

/**
 * A region of a pool, and what its pages cost against the limit.
 *
 * <p>Call the methods that take a range under the lock of whoever hands that range out.
 */
public final class Mapping {
  final Backing backing;

  private final int id;
  private final int pageShift;
  private final int pageCount;
  private final PageMap pages;

  private final Limit limit;

  /** False if the whole region was charged when it was mapped. */
  private final boolean chargedByPage;

  Mapping(int id, Backing backing, int pageSize, Limit limit, boolean chargedByPage) {
    this.id = id;
    this.backing = backing;
    this.limit = limit;
    this.chargedByPage = chargedByPage;
    this.pageShift = Integer.numberOfTrailingZeros(pageSize);
    this.pageCount = ((backing.size() - 1) >>> pageShift) + 1;
    this.pages = new PageMap(pageCount);
  }

  public int id() {
    return id;
  }

  /** The bytes that buffers can use. */
  public int size() {
    return backing.size();
  }

  public Region region() {
    return backing.region();
  }

  public PageMap pages() {
    return pages;
  }

  /** The size in whole pages, which can pass the range of an {@code int}. */
  public long mappedBytes() {
    return (long) pageCount << pageShift;
  }

  /** Counts a range as resident before a buffer may touch it. False if the limit has no room. */
  public boolean use(int offset, int length) {
    int first = offset >>> pageShift;
    int last = (offset + length - 1) >>> pageShift;
    if (pages.allActive(first, last)) {
      return true;
    }
    long absentBytes = (long) pages.countAbsent(first, last) << pageShift;
    if (absentBytes > 0 && chargedByPage && !limit.tryCharge(absentBytes)) {
      return false;
    }
    limit.countActivated((long) pages.activate(first, last) << pageShift);
    return true;
  }

  /** Says that a range in use will soon be written. Call it with no lock held. */
  public void beforeWrite(int offset, int length) {
    Region direct = backing.direct();
    if (direct != null) {
      direct.beforeWrite(offset, length);
    }
  }

  public boolean isResident(int offset, int length) {
    return pages.countAbsent(offset >>> pageShift, (offset + length - 1) >>> pageShift) == 0;
  }

  /** What this mapping adds to the limit's count. */
  public long heldBytes() {
    long absentPages = chargedByPage ? pages.countAbsent(0, pageCount - 1) : 0;
    return mappedBytes() - (absentPages << pageShift);
  }

  /** Fails unless a range that is in use counts as resident, with no wait under way. */
  public void validateInUse(int offset, int length) {
    Invariants.check(
        pages.allActive(offset >>> pageShift, (offset + length - 1) >>> pageShift),
        "memory in use lies on a page that is waiting or was given back");
  }
}
