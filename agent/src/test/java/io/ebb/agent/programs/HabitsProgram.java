package io.ebb.agent.programs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Things that programs and their tests do with plain Netty. */
public final class HabitsProgram {
  private HabitsProgram() {}

  public static void main(String[] args) throws Exception {
    switch (args[0]) {
      case "countActive" -> countActiveAllocations();
      case "checkInTouch" -> useOwnBufferAfterItsRelease();
      case "firstBuffer" -> takeTheFirstBufferOnALoop();
      case "fullHeap" -> releaseOnAFullHeap();
      default -> throw new IllegalArgumentException(args[0]);
    }
  }

  private static void countActiveAllocations() {
    PooledByteBufAllocator pool = new PooledByteBufAllocator(true);
    pool.directBuffer(100);
    for (int round = 0; round < 2; round++) {
      System.out.println(
          "active: "
              + pool.metric().directArenas().stream()
                  .mapToLong(arena -> arena.numActiveAllocations())
                  .sum());
    }
  }

  private static void useOwnBufferAfterItsRelease() {
    ByteBuf own =
        new UnpooledHeapByteBuf(UnpooledByteBufAllocator.DEFAULT, 8, 8) {
          @Override
          public ByteBuf touch(Object hint) {
            ensureAccessible();
            return this;
          }
        };
    ByteBuf slice = own.slice(0, 8);
    own.release();
    for (ByteBuf stale : List.of(own, slice)) {
      try {
        stale.getByte(0);
      } catch (RuntimeException | Error e) {
        System.out.println("threw " + e.getClass().getSimpleName());
      }
    }
  }

  private static void takeTheFirstBufferOnALoop() throws Exception {
    ByteBufAllocator allocator = ByteBufAllocator.DEFAULT;
    EventExecutor loop = new DefaultEventExecutor();
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread.getName().equals("ebb-start")) {
        thread.join();
      }
    }
    loop.submit(
            () -> {
              System.out.println("asking");
              long start = System.nanoTime();
              ByteBuf buffer = allocator.directBuffer(100);
              buffer.release();
              long micros = TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - start);
              System.out.println(
                  "got " + buffer.getClass().getSimpleName() + " in " + micros + " microseconds");
            })
        .sync();
    loop.shutdownGracefully(0, 10, TimeUnit.SECONDS).sync();
  }

  private static void releaseOnAFullHeap() {
    PooledByteBufAllocator pool = new PooledByteBufAllocator(true);
    EmbeddedChannel channel = new EmbeddedChannel();
    channel.writeOutbound(pool.directBuffer(1 << 20).writerIndex(1 << 20));
    channel.finishAndReleaseAll();
    // The account gets busy half way.
    ByteBuf[] buffers = new ByteBuf[10_000];
    for (int i = 0; i < buffers.length; i++) {
      buffers[i] =
          i % 10 == 0
              ? pool.heapBuffer(64)
              : pool.directBuffer(i % 999 == 0 ? 5 << 20 : 64 << (i % 11));
    }
    buffers[0].release(); // Netty links its own release with Java heap.
    Object[] ballast = null;
    for (int size = 1 << 20; size > 0; ) {
      try {
        ballast = new Object[] {ballast, new byte[size]};
      } catch (OutOfMemoryError full) {
        size /= 4;
      }
    }
    for (int i = 1; i < buffers.length; i++) {
      buffers[i].release();
    }
    ballast[0] = null;
    System.out.println("pinned: " + (pool.pinnedDirectMemory() + pool.pinnedHeapMemory()));
  }
}
