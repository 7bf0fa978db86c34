package io.ebb.agent.programs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Programs that meet Netty's limit on direct memory. */
public final class LimitProgram {
  private static final int MIB = 1 << 20;
  private static final ByteBufAllocator POOL = PooledByteBufAllocator.DEFAULT;

  private LimitProgram() {}

  public static void main(String[] args) throws Exception {
    LeakLog.listen();
    switch (args[0]) {
      case "drop" -> dropLargeBuffers();
      case "holdUnpooled" -> fillThePool(unpooled());
      case "dropUnpooled" -> {
        var unused = unpooled().size();
        fillThePool(List.of());
      }
      default -> throw new IllegalArgumentException(args[0]);
    }
  }

  private static void dropLargeBuffers() throws InterruptedException {
    ByteBuffer kept = POOL.directBuffer(8 * MIB).writeLong(42).nioBuffer().slice();
    for (int i = 0; i < 128; i++) {
      ByteBuf dropped =
          i % 2 == 0 ? POOL.directBuffer(8 * MIB) : POOL.directBuffer().capacity(8 * MIB);
      dropped.writeLong(i);
      if (i % 4 < 2) {
        dropped.nioBuffer().getLong();
      }
    }
    System.out.println("the kept view reads " + kept.getLong(0));
    LeakLog.awaitLeak();
  }

  private static List<ByteBuf> unpooled() {
    return Stream.generate(() -> Unpooled.directBuffer(MIB)).limit(192).toList();
  }

  private static void fillThePool(List<ByteBuf> held) {
    List<ByteBuf> pooled = new ArrayList<>();
    try {
      while (pooled.size() < 1024) {
        pooled.add(POOL.directBuffer(MIB));
      }
    } catch (OutOfMemoryError refusal) {
      System.out.println(refusal.getMessage());
    }
    System.out.println("MiB in all: " + (pooled.size() + held.size()));
  }
}
