package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** Allocates 2 KiB, writes 8 bytes, takes the view that a socket write takes, and releases. */
public final class NioView implements Workload {
  private final ByteBufAllocator allocator;

  public NioView(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  @Override
  public void run() {
    ByteBuf buffer = allocator.directBuffer(2048).writeLong(1);
    Escape.consume(buffer.internalNioBuffer(0, Long.BYTES));
    Escape.consume(buffer);
    Escape.consume(buffer.release());
  }
}
