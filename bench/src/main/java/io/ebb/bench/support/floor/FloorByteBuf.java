package io.ebb.bench.support.floor;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** A buffer with Netty's indexes, checks and reference count, at the start of one shared block. */
final class FloorByteBuf extends MinimalByteBuf {
  private static final ByteBuffer MEMORY = ByteBuffer.allocateDirect(1 << 20);
  private static final VarHandle SHORT = viewAs(short[].class);
  private static final VarHandle INT = viewAs(int[].class);
  private static final VarHandle LONG = viewAs(long[].class);

  private final FloorAllocator allocator;
  private int capacity;
  private @Nullable ByteBuffer view;

  FloorByteBuf(FloorAllocator allocator, int capacity, int maxCapacity) {
    super(maxCapacity);
    this.allocator = allocator;
    this.capacity = capacity;
  }

  private static VarHandle viewAs(Class<?> arrayType) {
    return MethodHandles.byteBufferViewVarHandle(arrayType, ByteOrder.BIG_ENDIAN);
  }

  ByteBuf reuse(int newCapacity, int maxCapacity) {
    capacity = newCapacity;
    maxCapacity(maxCapacity);
    resetRefCnt();
    return clear().markReaderIndex().markWriterIndex();
  }

  @Override
  protected void deallocate() {
    allocator.released(this);
  }

  @Override
  public int capacity() {
    return capacity;
  }

  @Override
  public ByteBufAllocator alloc() {
    return allocator;
  }

  @Override
  public ByteBuffer nioBuffer(int index, int length) {
    checkIndex(index, length);
    return MEMORY.slice(index, length);
  }

  @Override
  public ByteBuffer[] nioBuffers(int index, int length) {
    return new ByteBuffer[] {nioBuffer(index, length)};
  }

  @Override
  public ByteBuffer internalNioBuffer(int index, int length) {
    checkIndex(index, length);
    if (view == null) {
      view = MEMORY.duplicate();
    }
    return view.limit(index + length).position(index);
  }

  @Override
  public ByteBuf getBytes(int index, ByteBuf dst, int dstIndex, int length) {
    dst.setBytes(dstIndex, this, index, length);
    return this;
  }

  @Override
  public ByteBuf setBytes(int index, ByteBuf src, int srcIndex, int length) {
    checkSrcIndex(index, length, srcIndex, src.capacity());
    if (src instanceof FloorByteBuf) {
      MEMORY.put(index, MEMORY, srcIndex, length);
    } else if (src.hasArray()) {
      MEMORY.put(index, src.array(), src.arrayOffset() + srcIndex, length);
    } else {
      ByteBuffer bytes = src.internalNioBuffer(srcIndex, length);
      MEMORY.put(index, bytes, bytes.position(), length);
    }
    return this;
  }

  @Override
  public ByteBuf setBytes(int index, byte[] src, int srcIndex, int length) {
    checkSrcIndex(index, length, srcIndex, src.length);
    MEMORY.put(index, src, srcIndex, length);
    return this;
  }

  @Override
  protected byte _getByte(int index) {
    return MEMORY.get(index);
  }

  @Override
  protected void _setByte(int index, int value) {
    MEMORY.put(index, (byte) value);
  }

  @Override
  protected short _getShort(int index) {
    return (short) SHORT.get(MEMORY, index);
  }

  @Override
  protected void _setShort(int index, int value) {
    SHORT.set(MEMORY, index, (short) value);
  }

  @Override
  protected int _getInt(int index) {
    return (int) INT.get(MEMORY, index);
  }

  @Override
  protected void _setInt(int index, int value) {
    INT.set(MEMORY, index, value);
  }

  @Override
  protected long _getLong(int index) {
    return (long) LONG.get(MEMORY, index);
  }

  @Override
  protected void _setLong(int index, long value) {
    LONG.set(MEMORY, index, value);
  }
}
