package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** Allocates a million small buffers, releases every other one, then the rest. */
public final class Million implements Workload {
  public static final int COUNT = 1_000_000;

  /** The row is invoked only a few times. Batches get its loops compiled as whole methods. */
  private static final int BATCH = 200;

  private final ByteBuf[] buffers = new ByteBuf[COUNT];
  private final ByteBufAllocator allocator;

  public Million(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  @Override
  public void run() {
    for (int start = 0; start < COUNT; start += BATCH) {
      allocate(start);
    }
    for (int parity = 0; parity < 2; parity++) {
      for (int start = 0; start < COUNT; start += BATCH) {
        releaseEveryOther(start, parity);
      }
    }
  }

  private void allocate(int start) {
    for (int i = start; i < start + BATCH; i++) {
      buffers[i] = allocator.directBuffer(64);
    }
  }

  @SuppressWarnings("NullAway") // Dead buffers must not burden the collector.
  private void releaseEveryOther(int start, int parity) {
    for (int i = start + parity; i < start + BATCH; i += 2) {
      buffers[i].release();
      buffers[i] = null;
    }
  }
}
