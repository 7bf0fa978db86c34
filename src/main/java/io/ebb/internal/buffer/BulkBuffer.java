package io.ebb.internal.buffer;

import io.ebb.internal.os.Region;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.GatheringByteChannel;
import java.nio.channels.ScatteringByteChannel;
import org.jspecify.annotations.Nullable;

/**
 * Copies and channel I/O, for direct and heap buffers alike.
 *
 * <p>They use absolute positions or a view of their own, so several threads may read one buffer.
 * Each access ends in a reachability fence: a leaked buffer's memory is reclaimed as soon as the
 * object is collected, which could otherwise happen in the middle of its last call.
 */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
abstract class BulkBuffer extends EbbBuffer {
  BulkBuffer(
      BufferSource source,
      @Nullable BufferDetails details,
      Region region,
      long handle,
      int capacity,
      int maxCapacity) {
    super(source, details, region, handle, capacity, maxCapacity);
  }

  @Override
  public final ByteBuf getBytes(int index, byte[] dst, int dstIndex, int length) {
    checkDstIndex(index, length, dstIndex, dst.length);
    RegionCopies.read(region, offset() + index, dst, dstIndex, length);
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, byte[] src, int srcIndex, int length) {
    checkSrcIndex(index, length, srcIndex, src.length);
    RegionCopies.write(src, srcIndex, region, offset() + index, length);
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf getBytes(int index, ByteBuffer dst) {
    int length = dst.remaining();
    checkIndex(index, length);
    dst.put(dst.position(), region.bytes(), offset() + index, length).position(dst.limit());
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, ByteBuffer src) {
    int length = src.remaining();
    checkIndex(index, length);
    region
        .bytesToWrite(offset() + index, length)
        .put(offset() + index, src, src.position(), length);
    src.position(src.limit());
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf getBytes(int index, ByteBuf dst, int dstIndex, int length) {
    checkDstIndex(index, length, dstIndex, dst.capacity());
    if (dst instanceof BulkBuffer other) {
      other.ensureAccessible();
      RegionCopies.copy(region, offset() + index, other.region, other.offset() + dstIndex, length);
      Reference.reachabilityFence(other);
    } else if (isViewOfOurs(dst)) {
      dst.setBytes(dstIndex, this, index, length); // It comes back with its root, and no garbage.
    } else {
      ForeignCopies.copyOut(this, index, dst, dstIndex, length);
    }
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, ByteBuf src, int srcIndex, int length) {
    checkSrcIndex(index, length, srcIndex, src.capacity());
    if (src instanceof BulkBuffer || isViewOfOurs(src)) {
      src.getBytes(srcIndex, this, index, length);
    } else {
      ForeignCopies.copyIn(src, srcIndex, this, index, length);
    }
    Reference.reachabilityFence(this);
    return this;
  }

  // Not every buffer can be unwrapped: a ReplayingDecoder's throws.
  @SuppressWarnings("deprecation") // It is the base of Netty's slices and duplicates all the same.
  private static boolean isViewOfOurs(ByteBuf buffer) {
    return buffer instanceof PooledView
        || (buffer instanceof io.netty.buffer.AbstractDerivedByteBuf
            && buffer.unwrap() instanceof BulkBuffer);
  }

  @Override
  public final ByteBuf copy(int index, int length) {
    checkIndex(index, length);
    return newBufferLikeThis(length).writeBytes(this, index, length);
  }

  private ByteBuf newBufferLikeThis(int capacity) {
    if (source.replaced != Replaced.NONE) {
      // An adaptive buffer's copy may outgrow the original's maximum, by as much as a chunk.
      int max = source.replaced == Replaced.ADAPTIVE ? Integer.MAX_VALUE : maxCapacity();
      // The allocator may be a subclass that counts or wraps its buffers.
      return isDirect() ? alloc().directBuffer(capacity, max) : alloc().heapBuffer(capacity, max);
    }
    // Ebb's own allocator could be closed between alloc() and the request.
    return isDirect()
        ? source.newDirectBuffer(capacity, maxCapacity())
        : source.newHeapBuffer(capacity, maxCapacity());
  }

  @Override
  public final int getBytes(int index, GatheringByteChannel out, int length) throws IOException {
    return out.write(nioBuffer(index, length));
  }

  @Override
  public final int getBytes(int index, FileChannel out, long position, int length)
      throws IOException {
    return out.write(nioBuffer(index, length), position);
  }

  @Override
  public final int setBytes(int index, ScatteringByteChannel in, int length) throws IOException {
    try {
      return in.read(nioBuffer(index, length));
    } catch (ClosedChannelException e) {
      return -1;
    }
  }

  @Override
  public final int setBytes(int index, FileChannel in, long position, int length)
      throws IOException {
    try {
      return in.read(nioBuffer(index, length), position);
    } catch (ClosedChannelException e) {
      return -1;
    }
  }

  // The remaining accessors are built from the four big-endian pairs that a subclass provides.

  @Override
  protected final short _getShortLE(int index) {
    return Short.reverseBytes(_getShort(index));
  }

  @Override
  protected final void _setShortLE(int index, int value) {
    _setShort(index, Short.reverseBytes((short) value));
  }

  @Override
  protected final int _getIntLE(int index) {
    return Integer.reverseBytes(_getInt(index));
  }

  @Override
  protected final void _setIntLE(int index, int value) {
    _setInt(index, Integer.reverseBytes(value));
  }

  @Override
  protected final long _getLongLE(int index) {
    return Long.reverseBytes(_getLong(index));
  }

  @Override
  protected final void _setLongLE(int index, long value) {
    _setLong(index, Long.reverseBytes(value));
  }

  @Override
  protected final int _getUnsignedMedium(int index) {
    return (_getShort(index) & 0xffff) << 8 | (_getByte(index + 2) & 0xff);
  }

  @Override
  protected final int _getUnsignedMediumLE(int index) {
    return (_getShortLE(index) & 0xffff) | (_getByte(index + 2) & 0xff) << 16;
  }

  @Override
  protected final void _setMedium(int index, int value) {
    _setByte(index + 2, value);
    _setShort(index, value >>> 8);
  }

  @Override
  protected final void _setMediumLE(int index, int value) {
    _setByte(index + 2, value >>> 16);
    _setShortLE(index, value);
  }
}
