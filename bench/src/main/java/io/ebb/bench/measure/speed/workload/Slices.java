package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** Cuts a buffer into retained slices, as a frame decoder does, and reads and releases each. */
public final class Slices implements Workload {
  private static final int LENGTH = 2048;
  public static final int SLICES = 16;

  private final ByteBufAllocator allocator;

  public Slices(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  @Override
  public void run() {
    ByteBuf whole = allocator.directBuffer(LENGTH).writerIndex(LENGTH);
    for (int i = 0; i < SLICES; i++) {
      ByteBuf slice = whole.readRetainedSlice(LENGTH / SLICES);
      Escape.consume(slice);
      Escape.consume(slice.readByte());
      slice.release();
    }
    Escape.consume(whole.release());
  }
}
