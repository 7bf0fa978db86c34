package io.ebb.internal.netty;

import io.netty.util.internal.logging.InternalLoggerFactory;

/**
 * Honours {@code io.netty.allocator.directMemoryCacheAlignment}. The pool starts memory at a
 * multiple of each power of two, up to 4 KiB, that divides its size. So taking a padded size is all
 * that a buffer needs.
 */
public final class Alignment {
  private static final String PROPERTY = "io.netty.allocator.directMemoryCacheAlignment";
  private static final int MOST = 4096;

  /** Up to here the promise holds for each power of two, and beyond it for whole pages. */
  private static final int LARGEST_SLOT = 64 * 1024;

  private static final int BYTES = honoured(NettyInternals.intProperty(PROPERTY, 0));

  public static final boolean IS_SET = BYTES > 1;

  private Alignment() {}

  private static int honoured(int asked) {
    if (asked > MOST || (asked > 0 && Integer.bitCount(asked) != 1)) {
      InternalLoggerFactory.getInstance(Alignment.class)
          .warn(
              "{} is {}, but Ebb aligns only to a power of two up to {}. It uses that.",
              PROPERTY,
              asked,
              MOST);
      return MOST;
    }
    return asked;
  }

  /** The memory to take for a direct buffer of this capacity. */
  public static int padded(int size) {
    if (!IS_SET) {
      return size;
    }
    int unit = size > LARGEST_SLOT ? MOST : BYTES;
    int padded = (Math.max(size, 1) + unit - 1) & -unit;
    return padded > 0 ? padded : size; // A size that overflows has a mapping to itself.
  }
}
