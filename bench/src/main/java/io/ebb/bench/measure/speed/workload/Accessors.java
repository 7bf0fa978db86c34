package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.infra.Blackhole;

/** Writes 256 records of a byte, a short, an int and a long, then reads them. */
public class Accessors extends Workload {
  private static final int RECORDS = 256;
  private static final int LENGTH = RECORDS * (1 + 2 + 4 + 8);
  private static final int MIXING_ROUNDS = 200;

  /** Whether other kinds of buffer have been through Netty's accessors first. */
  @Param("false")
  public boolean mixed;

  private final ByteBuf buffer = allocator.directBuffer(LENGTH);

  @Setup
  public void mix(Blackhole escape) {
    if (!mixed) {
      return;
    }
    List<ByteBuf> kinds =
        List.of(
            allocator.directBuffer(LENGTH),
            allocator.heapBuffer(LENGTH),
            allocator.directBuffer(LENGTH).slice(0, LENGTH),
            allocator.heapBuffer(LENGTH).duplicate(),
            allocator.compositeDirectBuffer().capacity(LENGTH / 2).capacity(LENGTH),
            Unpooled.buffer(LENGTH),
            Unpooled.directBuffer(LENGTH));
    for (int round = 0; round < MIXING_ROUNDS; round++) {
      for (ByteBuf kind : kinds) {
        escape.consume(exercise(kind.clear()));
      }
    }
    kinds.forEach(ByteBuf::release);
  }

  @Benchmark
  public long run() {
    ByteBuf target = buffer.clear();
    for (int i = 0; i < RECORDS; i++) {
      target.writeByte(i).writeShort(i).writeInt(i).writeLong(i);
    }
    long sum = 0;
    for (int i = 0; i < RECORDS; i++) {
      sum += target.readByte() + target.readShort() + (long) target.readInt() + target.readLong();
    }
    return sum;
  }

  /**
   * Shares no code with {@link #run}, as another codec wouldn't. Only the call sites inside the
   * buffer classes see many types; sharing would measure virtual calls, the same for everyone.
   */
  private static long exercise(ByteBuf other) {
    long sum = 0;
    for (int i = 0; i < RECORDS; i++) {
      other.writeByte(i).writeShort(i).writeInt(i).writeLong(i);
      sum += other.readByte() + other.readShort() + (long) other.readInt() + other.readLong();
    }
    return sum;
  }
}
