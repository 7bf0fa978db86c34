package io.ebb.internal.memory.buffer;

import io.ebb.internal.memory.buffer.Watcher.Watch;
import io.netty.buffer.AbstractReferenceCountedByteBuf;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.IllegalReferenceCountException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.GatheringByteChannel;
import java.nio.channels.ScatteringByteChannel;
import org.jspecify.annotations.Nullable;

/**
 * A contiguous buffer or view whose references are counted, and shown to its watch if it has one.
 * The object is never reused, so a late call fails on the count.
 */
public abstract class CountedBuffer extends AbstractReferenceCountedByteBuf {
  final BufferSource source;

  /** Null for most buffers. It stays after the release, to explain a later use. */
  @Nullable Watch watch;

  CountedBuffer(BufferSource source, int maxCapacity) {
    super(maxCapacity);
    this.source = source;
  }

  /** Only whoever has the buffer may ask. */
  public final @Nullable Watch watch() {
    return watch;
  }

  private IllegalReferenceCountException explain(IllegalReferenceCountException fault) {
    source.watcher.misused(fault, watch);
    return fault;
  }

  @Override
  public ByteBuf retain() {
    try {
      super.retain();
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
    return noteRetain(1);
  }

  @Override
  public ByteBuf retain(int increment) {
    try {
      super.retain(increment);
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
    return noteRetain(increment);
  }

  private ByteBuf noteRetain(int increment) {
    Watch watching = watch;
    if (watching != null) {
      watching.retained(increment);
    }
    return this;
  }

  @Override
  public boolean release() {
    if (watch != null) {
      return release(1);
    }
    try {
      return super.release();
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
  }

  @Override
  public boolean release(int decrement) {
    Watch watching = watch;
    if (watching != null && decrement > 0 && decrement <= refCnt()) {
      watching.releasing(decrement, refCnt());
    }
    try {
      return super.release(decrement);
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
  }

  @Override
  public final ByteBuf touch() {
    return touch(null);
  }

  /** A use after release arrives here too, where Netty has been made to pass it on as a hint. */
  @Override
  public final ByteBuf touch(@Nullable Object hint) {
    Watch watching = watch;
    if (hint instanceof IllegalReferenceCountException fault && refCnt() == 0) {
      var unused = explain(fault);
    } else if (watching != null) {
      watching.touched(hint);
    }
    return this;
  }

  @Override
  public final ByteBufAllocator alloc() {
    return source.allocator();
  }

  @Override
  @SuppressWarnings("deprecation") // Deprecated, but abstract.
  public final ByteOrder order() {
    return ByteOrder.BIG_ENDIAN;
  }

  @Override
  public final boolean isContiguous() {
    return true;
  }

  @Override
  public final int nioBufferCount() {
    return 1;
  }

  @Override
  public final ByteBuffer[] nioBuffers(int index, int length) {
    return new ByteBuffer[] {nioBuffer(index, length)};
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
