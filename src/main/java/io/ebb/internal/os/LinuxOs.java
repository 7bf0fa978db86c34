package io.ebb.internal.os;

import io.ebb.internal.os.Libc.Call;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Anonymous private mappings, whose pages go back with {@code MADV_DONTNEED}. */
final class LinuxOs implements Os {
  private static final int MAX_PAGE_SIZE = 64 * 1024;

  private final Libc libc;
  private final int pageSize;
  private volatile @Nullable String warning;

  /** Fails with an {@code UnsupportedOperationException} if Ebb can't work with this kernel. */
  LinuxOs(Libc libc) {
    this.libc = libc;
    this.pageSize = (int) libc.call(Call.GETPAGESIZE, 0, 0, 0);
    if (pageSize < Pages.NOMINAL_SIZE || pageSize > MAX_PAGE_SIZE) {
      throw new UnsupportedOperationException(
          "pages here have " + pageSize + " bytes, and Ebb handles 4 to 64 KiB");
    }
    // Load and link now what an event loop would otherwise have to on its first allocation.
    // Under mlockall(MCL_FUTURE), which this also finds, all spare addresses would be resident.
    if (!giveBack(map(pageSize), 0, 1) || warning != null) {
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
    AddressRange range =
        new AddressRange(libc, length, AddressRange.MAP_PRIVATE | AddressRange.MAP_ANONYMOUS, -1);
    ByteBuffer bytes = libc.wrap(range, size);
    // Huge pages would refill the holes that giveBack makes. A kernel without them says EINVAL.
    libc.call(Call.MADVISE, range.address(), length, AddressRange.MADV_NOHUGEPAGE);
    return new Region(bytes, range.address());
  }

  @Override
  public boolean giveBack(Region region, int firstPage, int pages) {
    Pages.checkRange(region, firstPage, pages, pageSize);
    if (region.address() == 0) {
      throw new IllegalArgumentException("The region isn't one of this OS's mappings");
    }

    try {
      long start = region.address() + (long) firstPage * pageSize;
      return giveBack(region, start, (long) pages * pageSize);
    } finally {
      // Unmapped in mid-call, the addresses could already be someone else's.
      Reference.reachabilityFence(region);
    }
  }

  private boolean giveBack(Region region, long start, long length) {
    long result = libc.call(Call.MADVISE, start, length, AddressRange.MADV_DONTNEED);
    if (result == Libc.INVALID && giveBackLocked(region, start, length)) {
      warning =
          "Ebb's memory has been locked, as by mlockall. It gives empty pages back all the same.";
      return true;
    }
    if (result != 0 && warning == null) {
      warning =
          "Ebb can't give memory back, because madvise fails with "
              + Libc.error(result)
              + ". Check for mlockall or a seccomp filter.";
    }
    return result == 0;
  }

  private boolean giveBackLocked(Region region, long start, long length) {
    // The first way keeps the pages out of swap when they are used again. It came with Linux 5.18.
    // The second unlocks the whole mapping, since the kernel would split it around each part.
    return libc.call(Call.MADVISE, start, length, AddressRange.MADV_DONTNEED_LOCKED) == 0
        || (libc.call(Call.MUNLOCK, region.address(), region.size(), 0) == 0
            && libc.call(Call.MADVISE, start, length, AddressRange.MADV_DONTNEED) == 0);
  }

  @Override
  public boolean isLocked(Region region) {
    // On anonymous memory this call does nothing, but it fails if that is locked.
    return libc.call(Call.MSYNC, region.address(), pageSize, AddressRange.MS_INVALIDATE)
        == Libc.BUSY;
  }

  @Override
  @SuppressWarnings("ReachabilityFenceUsage") // The action only has to hold the mapping.
  public ByteBuffer alias(Region region, AtomicInteger count) {
    ByteBuffer mapped = region.bytes();
    count.incrementAndGet();
    return libc.alias(
        region.address(),
        region.size(),
        () -> {
          count.decrementAndGet();
          Reference.reachabilityFence(mapped);
        });
  }

  @Override
  public @Nullable String warning() {
    return warning;
  }

  @Override
  public String description() {
    return "mmap through " + libc.description();
  }
}
