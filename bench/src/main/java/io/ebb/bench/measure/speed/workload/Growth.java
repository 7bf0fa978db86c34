package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.infra.Blackhole;

/** Grows a buffer from 256 bytes to 1 MiB by small writes. */
public class Growth extends Workload {
  private static final int FINAL_SIZE = 1 << 20;

  private final byte[] piece = new byte[512];

  @Benchmark
  public boolean run(Blackhole escape) {
    ByteBuf buffer = allocator.directBuffer(256);
    for (int written = 0; written < FINAL_SIZE; written += piece.length) {
      buffer.writeBytes(piece);
    }
    escape.consume(buffer);
    return buffer.release();
  }
}
