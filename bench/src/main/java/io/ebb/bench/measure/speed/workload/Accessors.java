package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.util.List;

/** Writes 256 records of a byte, a short, an int and a long, then reads them. */
public final class Accessors implements Workload {
  private static final int RECORDS = 256;
  private static final int LENGTH = RECORDS * (1 + 2 + 4 + 8);
  private static final int MIXING_ROUNDS = 200;

  private final ByteBuf buffer;

  /** With {@code mixed}, other kinds of buffer go through Netty's accessors first. */
  public Accessors(ByteBufAllocator allocator, boolean mixed) {
    buffer = allocator.directBuffer(LENGTH);
    if (mixed) {
      mix(allocator);
    }
  }

  private static void mix(ByteBufAllocator allocator) {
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
        Escape.consume(exercise(kind.clear()));
      }
    }
    kinds.forEach(ByteBuf::release);
  }

  @Override
  public void run() {
    ByteBuf target = buffer.clear();
    for (int i = 0; i < RECORDS; i++) {
      target.writeByte(i).writeShort(i).writeInt(i).writeLong(i);
    }
    long sum = 0;
    for (int i = 0; i < RECORDS; i++) {
      sum += target.readByte() + target.readShort() + (long) target.readInt() + target.readLong();
    }
    Escape.consume(sum);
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
