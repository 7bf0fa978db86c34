package io.ebb.internal.memory.buffer;

import io.ebb.internal.memory.heap.HeapSlot;
import io.ebb.internal.os.Region;
import io.netty.buffer.ByteBuf;
import io.netty.util.ByteProcessor;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.nio.ByteOrder;
import java.util.Objects;

/** A heap buffer: the start of an array, or a stretch of a slab. */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
final class EbbHeapByteBuf extends EbbBuffer {
  private static final VarHandle SHORT = viewAs(short[].class);
  private static final VarHandle INT = viewAs(int[].class);
  private static final VarHandle LONG = viewAs(long[].class);

  EbbHeapByteBuf(Lane lane, Region region, int capacity, int maxCapacity) {
    super(lane, region, 0, capacity, maxCapacity);
  }

  private static VarHandle viewAs(Class<?> arrayType) {
    return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.BIG_ENDIAN);
  }

  private byte[] bytes() {
    return Objects.requireNonNull(region.array());
  }

  @Override
  protected void deallocate() {
    Lane home = lane;
    if (home.isOwn() && home.putArray((HeapSlot) region, capacity(), home.heapTally)) {
      forgetMemory();
    } else {
      home.source.release(this);
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public boolean isDirect() {
    return false;
  }

  @Override
  public boolean hasArray() {
    return true;
  }

  @Override
  public byte[] array() {
    ensureAccessible();
    return bytes();
  }

  @Override
  public int arrayOffset() {
    return offset();
  }

  @Override
  public boolean hasMemoryAddress() {
    return false;
  }

  @Override
  public long memoryAddress() {
    throw new UnsupportedOperationException("heap buffer");
  }

  @Override
  public ByteBuf slice(int index, int length) {
    return CheckedViews.NEEDED
        ? CheckedViews.slice(this, index, length)
        : super.slice(index, length);
  }

  @Override
  public ByteBuf duplicate() {
    return CheckedViews.NEEDED ? CheckedViews.duplicate(this) : super.duplicate();
  }

  @Override
  public ByteBuf getBytes(int index, OutputStream out, int length) throws IOException {
    checkIndex(index, length);
    out.write(array(), offset() + index, length);
    return this;
  }

  @Override
  public int setBytes(int index, InputStream in, int length) throws IOException {
    checkIndex(index, length);
    return in.read(array(), offset() + index, length);
  }

  @Override
  int scanUp(int index, int length, ByteProcessor processor) throws Exception {
    byte[] bytes = bytes();
    int start = offset();
    for (int at = index; at < index + length; at++) {
      if (!processor.process(bytes[start + at])) {
        return at;
      }
    }
    return -1;
  }

  @Override
  int scanDown(int index, int length, ByteProcessor processor) throws Exception {
    byte[] bytes = bytes();
    int start = offset();
    for (int at = index + length - 1; at >= index; at--) {
      if (!processor.process(bytes[start + at])) {
        return at;
      }
    }
    return -1;
  }

  // Netty's utilities loop over these three. Inherited, each would make three more virtual calls.

  @Override
  public byte getByte(int index) {
    ensureAccessible();
    return _getByte(index);
  }

  @Override
  public int getInt(int index) {
    ensureAccessible();
    return _getInt(index);
  }

  @Override
  public long getLong(int index) {
    ensureAccessible();
    return _getLong(index);
  }

  @Override
  protected byte _getByte(int index) {
    byte value = bytes()[position(index, 1)];
    Reference.reachabilityFence(this);
    return value;
  }

  @Override
  protected void _setByte(int index, int value) {
    bytes()[position(index, 1)] = (byte) value;
    Reference.reachabilityFence(this);
  }

  @Override
  protected short _getShort(int index) {
    short value = (short) SHORT.get(bytes(), position(index, 2));
    Reference.reachabilityFence(this);
    return value;
  }

  @Override
  protected void _setShort(int index, int value) {
    SHORT.set(bytes(), position(index, 2), (short) value);
    Reference.reachabilityFence(this);
  }

  @Override
  protected int _getInt(int index) {
    int value = (int) INT.get(bytes(), position(index, 4));
    Reference.reachabilityFence(this);
    return value;
  }

  @Override
  protected void _setInt(int index, int value) {
    INT.set(bytes(), position(index, 4), value);
    Reference.reachabilityFence(this);
  }

  @Override
  protected long _getLong(int index) {
    long value = (long) LONG.get(bytes(), position(index, 8));
    Reference.reachabilityFence(this);
    return value;
  }

  @Override
  protected void _setLong(int index, long value) {
    LONG.set(bytes(), position(index, 8), value);
    Reference.reachabilityFence(this);
  }
}
