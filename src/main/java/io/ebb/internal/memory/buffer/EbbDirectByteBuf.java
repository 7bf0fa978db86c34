package io.ebb.internal.memory.buffer;

import static io.ebb.internal.netty.NettyInternals.UNSAFE;

import io.ebb.internal.netty.NettyInternals;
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

/** A direct buffer. It reaches its bytes with Unsafe where Netty does, and else through NIO. */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
final class EbbDirectByteBuf extends EbbBuffer {
  private static final boolean SWAP = ByteOrder.nativeOrder() != ByteOrder.BIG_ENDIAN;
  private static final int STREAM_STEP = 8192;

  // ByteBuffer's own getters test the byte order on each call, and take half as long again.
  private static final VarHandle SHORT = viewAs(short[].class);
  private static final VarHandle INT = viewAs(int[].class);
  private static final VarHandle LONG = viewAs(long[].class);

  EbbDirectByteBuf(Lane lane, Region region, long handle, int capacity, int maxCapacity) {
    super(lane, region, handle, capacity, maxCapacity);
  }

  private static VarHandle viewAs(Class<?> arrayType) {
    return MethodHandles.byteBufferViewVarHandle(arrayType, ByteOrder.BIG_ENDIAN);
  }

  @Override
  protected void deallocate() {
    Lane home = lane;
    if (!home.isOwn() || !home.putSlot(handle, capacity(), home.directTally)) {
      home.source.release(this);
      // Without this, the buffer could be collected, and reported, in the middle of its release.
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public boolean isDirect() {
    return true;
  }

  @Override
  public boolean hasArray() {
    return false;
  }

  @Override
  public byte[] array() {
    throw new UnsupportedOperationException("direct buffer");
  }

  @Override
  public int arrayOffset() {
    throw new UnsupportedOperationException("direct buffer");
  }

  @Override
  public boolean hasMemoryAddress() {
    return NettyInternals.BUFFERS_HAVE_ADDRESS && region.address() != 0;
  }

  @Override
  public long memoryAddress() {
    ensureAccessible();
    if (!hasMemoryAddress()) {
      throw new UnsupportedOperationException("direct buffers have no address in this JVM");
    }
    expose();
    return region.address() + offset();
  }

  @Override
  public ByteBuf getBytes(int index, OutputStream out, int length) throws IOException {
    checkIndex(index, length);
    byte[] step = new byte[Math.min(length, STREAM_STEP)];
    int done = 0;
    while (done < length) {
      int count = Math.min(step.length, length - done);
      getBytes(index + done, step, 0, count);
      out.write(step, 0, count);
      done += count;
    }
    return this;
  }

  @Override
  public int setBytes(int index, InputStream in, int length) throws IOException {
    checkIndex(index, length);
    // One read of the whole length, as Netty's. With a shorter one, a caller could get less than it
    // counts on, and a second could block. So the scratch array is pooled, not cut short.
    ByteBuf scratch = lane.source.newHeapBuffer(length, length);
    try {
      int count = scratch.setBytes(0, in, length);
      if (count > 0) {
        setBytes(index, scratch, 0, count);
      }
      return count;
    } finally {
      scratch.release();
    }
  }

  @Override
  int scanUp(int index, int length, ByteProcessor processor) throws Exception {
    for (int at = index; at < index + length; at++) {
      if (!processor.process(_getByte(at))) {
        return at;
      }
    }
    return -1;
  }

  @Override
  int scanDown(int index, int length, ByteProcessor processor) throws Exception {
    for (int at = index + length - 1; at >= index; at--) {
      if (!processor.process(_getByte(at))) {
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
    Region memory = region;
    byte value =
        UNSAFE
            ? NettyInternals.getByte(address(memory, index, 1))
            : memory.directBytes().get(position(index, 1));
    keepAlive(memory);
    return value;
  }

  @Override
  protected void _setByte(int index, int value) {
    Region memory = region;
    if (UNSAFE) {
      NettyInternals.putByte(address(memory, index, 1), (byte) value);
    } else {
      memory.directBytes().put(position(index, 1), (byte) value);
    }
    keepAlive(memory);
  }

  @Override
  protected short _getShort(int index) {
    Region memory = region;
    short value =
        UNSAFE
            ? bigEndian(NettyInternals.getShort(address(memory, index, 2)))
            : (short) SHORT.get(memory.directBytes(), position(index, 2));
    keepAlive(memory);
    return value;
  }

  @Override
  protected void _setShort(int index, int value) {
    Region memory = region;
    if (UNSAFE) {
      NettyInternals.putShort(address(memory, index, 2), bigEndian((short) value));
    } else {
      SHORT.set(memory.directBytes(), position(index, 2), (short) value);
    }
    keepAlive(memory);
  }

  @Override
  protected int _getInt(int index) {
    Region memory = region;
    int value =
        UNSAFE
            ? bigEndian(NettyInternals.getInt(address(memory, index, 4)))
            : (int) INT.get(memory.directBytes(), position(index, 4));
    keepAlive(memory);
    return value;
  }

  @Override
  protected void _setInt(int index, int value) {
    Region memory = region;
    if (UNSAFE) {
      NettyInternals.putInt(address(memory, index, 4), bigEndian(value));
    } else {
      INT.set(memory.directBytes(), position(index, 4), value);
    }
    keepAlive(memory);
  }

  @Override
  protected long _getLong(int index) {
    Region memory = region;
    long value =
        UNSAFE
            ? bigEndian(NettyInternals.getLong(address(memory, index, 8)))
            : (long) LONG.get(memory.directBytes(), position(index, 8));
    keepAlive(memory);
    return value;
  }

  @Override
  protected void _setLong(int index, long value) {
    Region memory = region;
    if (UNSAFE) {
      NettyInternals.putLong(address(memory, index, 8), bigEndian(value));
    } else {
      LONG.set(memory.directBytes(), position(index, 8), value);
    }
    keepAlive(memory);
  }

  /**
   * One check serves for the capacity and for the region, which a racing resize can pair with
   * another's offset. A loop works out the bound once.
   */
  private long address(Region memory, int index, int width) {
    int offset = offset();
    int bound = Math.min(capacity(), memory.size() - offset) - (width - 1);
    return memory.address() + offset + Objects.checkIndex(index, bound);
  }

  /** The buffer keeps its slot from being reclaimed, and the region keeps the memory mapped. */
  private void keepAlive(Region memory) {
    Reference.reachabilityFence(memory);
    Reference.reachabilityFence(this);
  }

  private static short bigEndian(short value) {
    return SWAP ? Short.reverseBytes(value) : value;
  }

  private static int bigEndian(int value) {
    return SWAP ? Integer.reverseBytes(value) : value;
  }

  private static long bigEndian(long value) {
    return SWAP ? Long.reverseBytes(value) : value;
  }
}
