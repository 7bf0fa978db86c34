package io.ebb.internal.os;

/** Where memory comes from and goes back to. Any thread may call any method. */
public interface Os {
  /** The largest region: what both a {@code ByteBuffer} and an array can cover. */
  int MAX_REGION_SIZE = Integer.MAX_VALUE - 8;

  /** The size of a page: a power of two from 4 to 64 KiB. */
  int pageSize();

  /**
   * Whether pages count one by one. If so, a page is resident from its first use until {@link
   * #giveBack}. If not, a region is resident as a whole until it is collected.
   */
  boolean givesPagesBack();

  /**
   * Maps a page-aligned region of {@code size} bytes, rounded up to whole pages behind the scenes.
   *
   * <p>There is no way to unmap it: that happens once the garbage collector shows that neither the
   * region nor any view of it is reachable.
   *
   * @throws OutOfMemoryError if the OS refuses, with its reason
   */
  Region map(int size);

  /**
   * Gives whole pages back. They stay mapped, and read as zeroes from then on.
   *
   * @return false if the OS refused, and the pages may still be resident
   * @throws IllegalArgumentException if the range isn't whole pages of the region
   */
  boolean giveBack(Region region, int firstPage, int pages);

  /** How this reaches the OS, in a few words for a log line. */
  String description();
}
