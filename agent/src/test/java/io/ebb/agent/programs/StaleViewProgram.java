package io.ebb.agent.programs;

import io.netty.buffer.AdaptiveByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import java.nio.ByteBuffer;

/**
 * Writes through the view of a released buffer of each of Netty's pools, and says what came of it.
 */
public final class StaleViewProgram {
  private static final int SIZE = 100;

  private StaleViewProgram() {}

  public static void main(String[] args) throws InterruptedException {
    for (ByteBufAllocator pool :
        new ByteBufAllocator[] {PooledByteBufAllocator.DEFAULT, new AdaptiveByteBufAllocator()}) {
      ByteBuf buffer = pool.directBuffer(SIZE);
      ByteBuffer view = buffer.nioBuffer(0, SIZE);
      buffer.release();
      ByteBuf next = pool.directBuffer(SIZE).writeZero(SIZE);

      System.out.println("the write: " + writeThrough(view));
      System.out.println("the next buffer: " + (next.getByte(0) == 0 ? "intact" : "overwritten"));
      next.release();
    }
  }

  private static String writeThrough(ByteBuffer view) throws InterruptedException {
    try {
      view.put(0, (byte) 1);
      // Java 17 throws late, at the latest when the thread comes back from the JVM.
      Thread.sleep(1);
      return "went through";
    } catch (InternalError fault) {
      return "faulted";
    }
  }
}
