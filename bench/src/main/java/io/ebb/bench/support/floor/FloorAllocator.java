package io.ebb.bench.support.floor;

import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;

/**
 * Makes a new buffer object over memory that is already there. All its buffers share that memory,
 * so it suits only rows that never act on what they read, on one thread.
 */
public class FloorAllocator extends AbstractByteBufAllocator {
  public FloorAllocator() {
    super(true);
  }

  @Override
  protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
    return new FloorByteBuf(this, initialCapacity, maxCapacity);
  }

  void released(FloorByteBuf buffer) {}

  @Override
  protected final ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
    throw new UnsupportedOperationException("the floor has no heap buffers");
  }

  @Override
  public final boolean isDirectBufferPooled() {
    return true;
  }

  /** Also recycles the object, with its NIO view. */
  public static final class Recycling extends FloorAllocator {
    private final ArrayDeque<FloorByteBuf> spare = new ArrayDeque<>();

    @Override
    protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
      FloorByteBuf buffer = spare.pollLast();
      return buffer == null
          ? super.newDirectBuffer(initialCapacity, maxCapacity)
          : buffer.reuse(initialCapacity, maxCapacity);
    }

    @Override
    void released(FloorByteBuf buffer) {
      spare.addLast(buffer);
    }
  }
}
