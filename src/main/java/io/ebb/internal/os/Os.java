package io.ebb.internal.os;

import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Where memory comes from and goes back to. Any thread may call any method. */
public interface Os {
  /** The largest region: what both a {@code ByteBuffer} and an array can cover. */
  int MAX_REGION_SIZE = Integer.MAX_VALUE - 8;

  /** The OS, or the JDK in its place, has no memory to give. The message says why. */
  final class Refusal extends OutOfMemoryError {
    private static final long serialVersionUID = 1;

    public Refusal(String reason) {
      super(reason);
    }
  }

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
   * @throws OutOfMemoryError a {@link Refusal}, unless it is the Java heap that is full
   */
  Region map(int size);

  /**
   * Gives whole pages back. They stay mapped, and read as zeroes from then on.
   *
   * @return false if the OS refused, and the pages may still be resident
   * @throws IllegalArgumentException if the range isn't whole pages of the region
   */
  boolean giveBack(Region region, int firstPage, int pages);

  /**
   * Like {@link #map}, for a caller that never uses raw addresses. A discard may then free it at
   * once.
   */
  default Region mapChecked(int size) {
    return map(size);
  }

  /**
   * Returns the region's bytes anew, and counts that until it and all its views are collected. Null
   * if this OS can't tell.
   */
  default @Nullable ByteBuffer alias(Region region, AtomicInteger count) {
    return null;
  }

  /** Whether a region has been locked, as by mlockall, which makes all of its pages resident. */
  default boolean isLocked(Region region) {
    return false;
  }

  /** Says that no buffer will use a region again, so that {@link #map} may hand its memory out. */
  default void discard(Region region) {}

  /** Whether the process's container has little memory left. It may read files. */
  default boolean isNearMemoryLimit() {
    return new ControlGroups("").isNearMemoryLimit();
  }

  /** What an operator should know about this OS, if anything. It may change as calls fail. */
  default @Nullable String warning() {
    return null;
  }

  /** How this reaches the OS, in a few words for a log line. */
  String description();
}
