package io.ebb.agent.programs;

import io.ebb.EbbAllocator;
import io.netty.buffer.AdaptiveByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import java.nio.ByteBuffer;
import java.util.function.Supplier;

/** Prints the guard's record of a buffer from each of Netty's pools, and of a slice. */
public final class GuardProgram {
  private GuardProgram() {}

  public static void main(String[] args) {
    for (ByteBufAllocator pool :
        new ByteBufAllocator[] {PooledByteBufAllocator.DEFAULT, new AdaptiveByteBufAllocator()}) {
      printRecord(() -> pool.directBuffer(100));
      printRecord(() -> pool.ioBuffer(100));
      printRecord(() -> onlyASlice(pool.buffer(100)));
    }
  }

  private static ByteBuf onlyASlice(ByteBuf whole) {
    ByteBuf slice = whole.retainedSlice(0, 50);
    whole.release();
    return slice;
  }

  private static void printRecord(Supplier<ByteBuf> source) {
    ByteBuf buffer = source.get();
    ByteBuffer view = buffer.nioBuffer(0, 10);
    buffer.release();
    System.out.println(EbbAllocator.shared().describeView(view).orElseThrow());
  }
}
