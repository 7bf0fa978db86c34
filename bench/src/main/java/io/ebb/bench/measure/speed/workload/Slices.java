package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.infra.Blackhole;

/** Cuts a buffer into retained slices, as a frame decoder does, and reads and releases each. */
public class Slices extends Workload {
  private static final int LENGTH = 2048;
  private static final int SLICES = 16;

  @Benchmark
  @OperationsPerInvocation(SLICES)
  public boolean run(Blackhole escape) {
    ByteBuf whole = allocator.directBuffer(LENGTH).writerIndex(LENGTH);
    for (int i = 0; i < SLICES; i++) {
      ByteBuf slice = whole.readRetainedSlice(LENGTH / SLICES);
      escape.consume(slice);
      escape.consume(slice.readByte());
      slice.release();
    }
    return whole.release();
  }
}
