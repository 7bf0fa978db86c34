package io.ebb.internal.os;

import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of memory, direct or in an array. It stays mapped while this object or any view of
 * {@link #bytes()} is reachable.
 */
public class Region {
  /** Any access to this is out of bounds. */
  public static final Region NOWHERE = new Region(new byte[0], ByteBuffer.allocate(0));

  private final @Nullable ByteBuffer direct;
  private final long address;
  private final int size;
  private final byte @Nullable [] array;

  /**
   * Wraps direct memory.
   *
   * @param bytes all of the memory, big-endian
   * @param address where it starts, or 0 if that is unknown
   */
  public Region(ByteBuffer bytes, long address) {

    this.direct = bytes;
    this.address = address;
    this.size = bytes.capacity();
    this.array = null;
  }

  public Region(byte[] array) {
    this(array, null);
  }

  private Region(byte[] array, @Nullable ByteBuffer direct) {

    this.direct = direct;
    this.address = 0;
    this.size = array.length;
    this.array = array;
  }

  /** Shared by every thread: use absolute methods only, and never move its position or limit. */
  public final ByteBuffer bytes() {
    return array != null ? ByteBuffer.wrap(array) : directBytes();
  }

  /** The same, for a caller that knows that this is no array. */
  public final ByteBuffer directBytes() {
    return Objects.requireNonNull(direct);
  }

  /** The same direct memory, with its address. */
  public Region at(long start) {
    return new Region(directBytes(), start);
  }

  public final long address() {
    return address;
  }

  public final byte @Nullable [] array() {
    return array;
  }

  public final int size() {
    return size;
  }
}
