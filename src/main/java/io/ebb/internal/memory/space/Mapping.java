package io.ebb.internal.memory.space;

import io.ebb.internal.memory.page.PageMap;
import io.ebb.internal.memory.page.SpanMap;
import io.ebb.internal.memory.space.Sweepable.Piece;
import io.ebb.internal.os.Region;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A region of a pool, and what its pages cost against the limit.
 *
 * <p>Call the methods that take a range under the lock of whoever hands that range out.
 */
public final class Mapping {
  /** A word of the page map. Chunks and spans are whole granules, so no two locks share a word. */
  static final int PAGES_PER_GRANULE = Long.SIZE;

  final Region region;
  final SpanMap spans;

  /** Set once, before any handle names this mapping. */
  int id;

  /** As the releaser last found it. */
  boolean locked;

  private final int pageShift;
  private final int granuleShift;
  private final int pageCount;
  private final PageMap pages;
  private final Limit limit;

  /** False if the whole region was charged when it was mapped. */
  private final boolean chargedByPage;

  /** The innermost chunk on each granule. */
  private final @Nullable Piece[] chunks;

  Mapping(Region region, int pageSize, Limit limit, boolean chargedByPage) {
    this.region = region;
    this.limit = limit;
    this.chargedByPage = chargedByPage;
    pageShift = Integer.numberOfTrailingZeros(pageSize);
    granuleShift = Integer.numberOfTrailingZeros(pageSize * PAGES_PER_GRANULE);
    pageCount = ((region.size() - 1) >>> pageShift) + 1;
    pages = new PageMap(pageCount);
    spans = new SpanMap(region.size(), 1 << granuleShift);
    chunks = new Piece[((region.size() - 1) >>> granuleShift) + 1];
  }

  public Region region() {
    return region;
  }

  public PageMap pages() {
    return pages;
  }

  /** The size in whole pages, which can pass the range of an {@code int}. */
  public long mappedBytes() {
    return (long) pageCount << pageShift;
  }

  /**
   * The chunk that a slot or block lies in. It needs no lock: the entry stays the same while that
   * memory is in use, and whatever handed its handle over came after the write.
   */
  public Piece chunkAt(int offset) {
    return Objects.requireNonNull(chunks[offset >>> granuleShift]);
  }

  public void setChunk(int offset, int size, @Nullable Piece chunk) {
    Arrays.fill(chunks, offset >>> granuleShift, (offset + size) >>> granuleShift, chunk);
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
