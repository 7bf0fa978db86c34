package io.ebb.lifecycle;

import io.ebb.EbbAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.concurrent.EventExecutorGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** What the lifecycle tests do with event loops. */
final class Loops {
  private Loops() {}

  /**
   * Starts Netty and JNA, which hold on to whoever starts them: Netty in a stack trace, and JNA in
   * two threads that end after a minute.
   */
  static void startLibraries(EventExecutorGroup loop) {
    loop.submit(() -> new EbbAllocator().close()).syncUninterruptibly();
  }

  static void end(EventExecutorGroup loops) {
    loops.shutdownGracefully(0, 0, TimeUnit.SECONDS).syncUninterruptibly();
  }

  /** Leaves the calling thread's cache stocked with slots of several sizes. */
  static void stockCache(ByteBufAllocator allocator) {
    List<ByteBuf> buffers = new ArrayList<>();
    for (int size = 64; size <= 65_536; size *= 4) {
      buffers.add(allocator.directBuffer(size).writeZero(size));
      buffers.add(allocator.directBuffer(size).writeZero(size));
    }
    buffers.forEach(ByteBuf::release);
  }
}
