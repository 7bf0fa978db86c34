package io.ebb.internal.space;

import io.ebb.internal.os.Region;
import io.ebb.internal.page.PageMap;
import org.jspecify.annotations.Nullable;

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

  /** Null if the whole region was charged when it was mapped. */
  private final @Nullable Limit chargedByPage;

  Mapping(int id, Backing backing, int pageSize, @Nullable Limit chargedByPage, long lastWait) {
    this.id = id;
    this.backing = backing;
    this.chargedByPage = chargedByPage;
    this.pageShift = Integer.numberOfTrailingZeros(pageSize);
    this.pageCount = ((backing.size() - 1) >>> pageShift) + 1;
    this.pages = new PageMap(pageCount, lastWait);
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
    if (absentBytes > 0 && chargedByPage != null && !chargedByPage.tryCharge(absentBytes)) {
      return false;
    }
    pages.activate(first, last);
    return true;
  }

  public boolean isResident(int offset, int length) {
    return pages.countAbsent(offset >>> pageShift, (offset + length - 1) >>> pageShift) == 0;
  }

  /** What this mapping adds to the limit's count. */
  long heldBytes() {
    long absentPages = chargedByPage == null ? 0 : pages.countAbsent(0, pageCount - 1);
    return mappedBytes() - (absentPages << pageShift);
  }

  /** Fails unless a range that is in use counts as resident, with no wait under way. */
  public void validateInUse(int offset, int length) {
    Invariants.check(
        pages.allActive(offset >>> pageShift, (offset + length - 1) >>> pageShift),
        "memory in use lies on a page that is waiting or was given back");
  }
}
