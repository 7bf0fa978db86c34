package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;

/** Joins four buffers, takes the views of a gathering write, and reads across two of them. */
public final class Composite implements Workload {
  private static final int PARTS = 4;
  private static final int PART_SIZE = 256;

  private final ByteBufAllocator allocator;

  public Composite(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  @Override
  public void run() {
    CompositeByteBuf whole = allocator.compositeDirectBuffer();
    for (int i = 0; i < PARTS; i++) {
      whole.addComponent(
          true, allocator.directBuffer(PART_SIZE).writeLong(i).writerIndex(PART_SIZE));
    }
    Escape.consume(whole.nioBuffers());
    Escape.consume(whole.getLong(PART_SIZE - Integer.BYTES));
    Escape.consume(whole);
    Escape.consume(whole.release());
  }
}
