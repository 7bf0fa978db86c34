package io.ebb.internal.os;

import java.nio.ByteBuffer;
import java.util.Locale;

/** A way to call the C library of 64-bit Linux. Any thread may call any method. */
interface Libc {
  /** What a call gives when the C library lacks its function. */
  long NOT_IMPLEMENTED = -38;

  /** What a call gives for an argument that the kernel doesn't accept. */
  long INVALID = -22;

  long BUSY = -16;

  /** The functions that Ebb calls. Each takes up to six integers, and gives -1 when it fails. */
  enum Call {
    GETPAGESIZE,
    MMAP,
    MUNMAP,
    MADVISE,
    MUNLOCK,
    MLOCK2,
    MSYNC,
    MPROTECT,
    MEMFD_CREATE,
    FTRUNCATE,
    FALLOCATE,
    CLOSE;

    String symbol() {
      return name().toLowerCase(Locale.ROOT);
    }

    /** Only mmap fills the whole return register; the rest return a C {@code int}. */
    long result(long register) {
      return this == MMAP ? register : (int) register;
    }
  }

  /**
   * Calls a function, and returns its result or else minus errno. One signature serves them all: on
   * each supported architecture an integer argument fills a word, and spare ones are ignored.
   */
  long call(Call call, long a, long b, long c, long d, long e, long f);

  default long call(Call call, long a, long b, long c) {
    return call(call, a, b, c, 0, 0, 0);
  }

  /**
   * Creates the mapping and returns its first {@code size} bytes, big-endian. It is unmapped once
   * no view of the result is reachable, or after a failure at any step.
   */
  ByteBuffer wrap(AddressRange range, int size);

  /**
   * A buffer over memory that is mapped already. The action runs once no view of it is reachable.
   */
  ByteBuffer alias(long address, int size, Runnable whenUnreachable);

  /** The address of a direct buffer's index 0. */
  long addressOf(ByteBuffer direct);

  String description();

  /** Words for a failed call's result. */
  static String error(long result) {
    int errno = (int) -result;
    String name =
        switch (errno) {
          case 1 -> "EPERM, not permitted";
          case 11 -> "EAGAIN, too much locked memory";
          case 12 -> "ENOMEM, out of memory, address space or mappings";
          case 13 -> "EACCES, permission denied";
          case 22 -> "EINVAL, invalid argument";
          case 23, 24 -> "too many open files";
          case 27 -> "EFBIG, over the limit on file size";
          case 38 -> "ENOSYS, not implemented";
          default -> "see man 3 errno";
        };
    return "errno " + errno + " (" + name + ")";
  }
}
