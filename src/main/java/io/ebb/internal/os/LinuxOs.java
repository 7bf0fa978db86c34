package io.ebb.internal.os;

import io.ebb.internal.os.Libc.Call;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;

/** Anonymous private mappings, whose pages go back with {@code MADV_DONTNEED}. */
final class LinuxOs implements Os {
  private static final int MAX_PAGE_SIZE = 64 * 1024;

  private final Libc libc;
  private final int pageSize;

  /** Fails with an {@code UnsupportedOperationException} if Ebb can't work with this kernel. */
  LinuxOs(Libc libc) {
    this.libc = libc;
    this.pageSize = (int) libc.call(Call.GETPAGESIZE, 0, 0, 0);
    if (pageSize < Pages.NOMINAL_SIZE || pageSize > MAX_PAGE_SIZE) {
      throw new UnsupportedOperationException(
          "pages here have " + pageSize + " bytes, and Ebb handles 4 to 64 KiB");
    }
    // Load and link now what an event loop would otherwise have to on its first allocation.
    if (!giveBack(map(pageSize), 0, 1)) {
      throw new UnsupportedOperationException(
          "the kernel refuses madvise(MADV_DONTNEED), as it does after mlockall");
    }
  }

  Libc libc() {
    return libc;
  }

  @Override
  public int pageSize() {
    return pageSize;
  }

  @Override
  public boolean givesPagesBack() {
    return true;
  }

  @Override
  public Region map(int size) {
    Pages.checkSize(size);
    long length = (long) Math.max(1, Pages.covering(size, pageSize)) * pageSize;
    Mapping mapping = new Mapping(libc, length, Mapping.MAP_PRIVATE | Mapping.MAP_ANONYMOUS, -1);
    ByteBuffer bytes = libc.wrap(mapping, size);
    // Huge pages would refill the holes that giveBack makes. A kernel without them says EINVAL.
    libc.call(Call.MADVISE, mapping.address(), length, Mapping.MADV_NOHUGEPAGE);
    return new Region(bytes, mapping.address());
  }

  @Override
  public boolean giveBack(Region region, int firstPage, int pages) {
    Pages.checkRange(region, firstPage, pages, pageSize);
    if (region.address() == 0) {
      throw new IllegalArgumentException("The region isn't one of this OS's mappings");
    }
    try {
      long start = region.address() + (long) firstPage * pageSize;
      return libc.call(Call.MADVISE, start, (long) pages * pageSize, Mapping.MADV_DONTNEED) == 0;
    } finally {
      // Unmapped in mid-call, the addresses could already be someone else's.
      Reference.reachabilityFence(region);
    }
  }

  @Override
  public String description() {
    return "mmap through " + libc.description();
  }
}
