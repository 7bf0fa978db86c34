package io.ebb.bench.support.loopback;

import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledHeapByteBuf;

/** A broken allocator: a copy that fills one of its buffers gets one wrong bit in its last byte. */
public final class BitFlippingAllocator extends AbstractByteBufAllocator {
  @Override
  protected ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
    return new UnpooledHeapByteBuf(this, initialCapacity, maxCapacity) {
      @Override
      public ByteBuf writeBytes(ByteBuf source, int sourceIndex, int length) {
        super.writeBytes(source, sourceIndex, length);
        int last = capacity() - 1;
        return isWritable() || length == 0 ? this : setByte(last, getByte(last) ^ 1);
      }
    };
  }

  @Override
  protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
    return newHeapBuffer(initialCapacity, maxCapacity);
  }

  @Override
  public boolean isDirectBufferPooled() {
    return false;
  }
}
