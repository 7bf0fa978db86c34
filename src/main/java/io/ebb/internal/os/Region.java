package io.ebb.internal.os;

import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of memory, direct or in an array. It stays mapped while this object or any view of
 * {@link #bytes()} is reachable.
 */
public final class Region {
  final @Nullable FreshPages fresh;

  /** Where this starts in the mapping that {@link #fresh} knows. */
  private final int start;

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
    this(bytes, address, null);
  }

  Region(ByteBuffer bytes, long address, @Nullable FreshPages fresh) {
    this(bytes, address, fresh, 0);
  }

  private Region(ByteBuffer bytes, long address, @Nullable FreshPages fresh, int start) {
    this.start = start;
    this.fresh = fresh;
    this.bytes = bytes;
    this.address = address;
    this.size = bytes.capacity();
    this.array = null;
  }

  /** Wraps the first {@code size} bytes of an array. */
  public Region(byte[] array, int size) {
    this.start = 0;
    this.fresh = null;
    this.bytes = ByteBuffer.wrap(array).slice(0, size);
    this.address = 0;
    this.size = size;
    this.array = array;
  }

  /** The rest of a direct region, for a buffer to use. Its pages go back through the whole. */
  public Region from(int offset) {
    return offset == 0
        ? this
        : new Region(
            bytes.slice(offset, size - offset),
            address == 0 ? 0 : address + offset,
            fresh,
            start + offset);
  }

  /** Shared by every thread: use absolute methods only, and never move its position or limit. */
  public ByteBuffer bytes() {
    return bytes;
  }

  /** Returns {@link #bytes()} for a caller that will write all of this range. */
  public ByteBuffer bytesToWrite(int offset, int length) {
    beforeWrite(offset, length);
    return bytes;
  }

  /** Says that the caller will write all of this range, so its pages can be fetched at once. */
  public void beforeWrite(int offset, int length) {
    if (length >= FreshPages.LEAST_BYTES && fresh != null) {
      fresh.beforeWrite(start + Objects.checkFromIndexSize(offset, length, size), length);
    }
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
