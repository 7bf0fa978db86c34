package io.ebb.internal.os;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of memory, direct or in an array. It stays mapped while this object or any view of
 * {@link #bytes()} is reachable.
 */
public final class Region {
  private final ByteBuffer bytes;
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
    this.bytes = bytes;
    this.address = address;
    this.size = bytes.capacity();
    this.array = null;
  }

  /** Wraps an array. */
  public Region(byte[] array) {
    this.bytes = ByteBuffer.wrap(array);
    this.address = 0;
    this.size = array.length;
    this.array = array;
  }

  /** Shared by every thread: use absolute methods only, and never move its position or limit. */
  public ByteBuffer bytes() {
    return bytes;
  }

  public long address() {
    return address;
  }

  public byte @Nullable [] array() {
    return array;
  }

  public int size() {
    return size;
  }
}
