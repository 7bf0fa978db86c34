package io.ebb.internal.os;

import io.ebb.internal.os.Libc.Call;

/**
 * One range of addresses, from before its mmap until its munmap.
 *
 * <p>It exists first so that its cleanup can be registered first: running out of Java heap after
 * the mmap then loses nothing. It must never refer to a view of its memory.
 */
final class AddressRange {
  // These values hold on every architecture that OsDetector accepts, and differ on some others.
  static final int PROT_NONE = 0x0;
  static final int PROT_READ_WRITE = 0x3;
  static final int MLOCK_ONFAULT = 0x1;
  static final int MS_INVALIDATE = 0x2;
  static final int MAP_SHARED = 0x1;
  static final int MAP_PRIVATE = 0x2;
  static final int MAP_FIXED = 0x10;
  static final int MAP_ANONYMOUS = 0x20;
  static final int MADV_DONTNEED = 4;
  static final int MADV_NOHUGEPAGE = 15;

  static final int MADV_DONTNEED_LOCKED = 24;

  private final Libc libc;
  private final long length;
  private final int flags;
  private final int descriptor;
  private volatile long address;

  AddressRange(Libc libc, long length, int flags, int descriptor) {
    this.libc = libc;
    this.length = length;
    this.flags = flags;
    this.descriptor = descriptor;
  }

  /** Maps the range and returns its address. */
  long create() {
    boolean anonymous = (flags & MAP_ANONYMOUS) != 0;
    // After mlockall(MCL_FUTURE), the kernel would fill all of a mapping as soon as it may be used.
    address =
        checked(
            libc.call(
                Call.MMAP,
                0,
                length,
                anonymous ? PROT_NONE : PROT_READ_WRITE,
                flags,
                descriptor,
                0));
    if (anonymous) {
      if (libc.call(Call.MADVISE, address, length, MADV_DONTNEED) == Libc.INVALID
          && libc.call(Call.MLOCK2, address, length, MLOCK_ONFAULT) != 0) {
        libc.call(Call.MUNLOCK, address, length, 0);
      }
      checked(libc.call(Call.MPROTECT, address, length, PROT_READ_WRITE));
    }
    return address;
  }

  private long checked(long result) {
    if (result < 0) {
      throw new Os.Refusal(
          "The OS refused to map "
              + length
              + " bytes: "
              + Libc.error(result)
              + ". Check ulimit -v, vm.max_map_count and vm.overcommit_memory.");
    }
    return result;
  }

  long address() {
    return address;
  }

  /** Called at most once, when no view can reach the range. */
  void unmap() {
    if (address != 0 && libc.call(Call.MUNMAP, address, length, 0) < 0) {
      // At vm.max_map_count the kernel can't split a merged range, but it can still drop the pages.
      libc.call(Call.MADVISE, address, length, MADV_DONTNEED);
    }
  }
}
