package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.infra.Blackhole;

/** Allocates 256 bytes, writes one and releases. */
public class OneBuffer extends Workload {
  @Benchmark
  public boolean run(Blackhole escape) {
    ByteBuf buffer = allocator.directBuffer(256).writeByte(1);
    escape.consume(buffer);
    return buffer.release();
  }
}
