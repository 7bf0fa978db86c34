package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** Grows a buffer from 256 bytes to 1 MiB by small writes. */
public final class Growth implements Workload {
  private static final int FINAL_SIZE = 1 << 20;

  private final byte[] piece = new byte[512];
  private final ByteBufAllocator allocator;

  public Growth(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  @Override
  public void run() {
    ByteBuf buffer = allocator.directBuffer(256);
    for (int written = 0; written < FINAL_SIZE; written += piece.length) {
      buffer.writeBytes(piece);
    }
    Escape.consume(buffer);
    Escape.consume(buffer.release());
  }
}
