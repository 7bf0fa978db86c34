package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** Allocates 256 bytes, writes one and releases. */
public final class OneBuffer implements Workload {
  private final ByteBufAllocator allocator;

  public OneBuffer(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  @Override
  public void run() {
    ByteBuf buffer = allocator.directBuffer(256).writeByte(1);
    Escape.consume(buffer);
    Escape.consume(buffer.release());
  }
}
