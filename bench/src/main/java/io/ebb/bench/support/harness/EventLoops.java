package io.ebb.bench.support.harness;

import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.Future;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Real event loops without channels. Allocators keep their per-thread caches for such threads. */
public final class EventLoops implements AutoCloseable {
  private final List<EventLoop> loops;

  public EventLoops(int count) {
    loops = IntStream.range(0, count).mapToObj(i -> newLoop()).toList();
  }

  /** Returns one loop, on a daemon thread. */
  @SuppressWarnings("deprecation") // Its successor is not in Netty 4.1.
  public static EventLoop newLoop() {
    return new DefaultEventLoop(new DefaultThreadFactory("loop", true));
  }

  /** Runs the task on all loops at once, each with its index, and waits. A failure is rethrown. */
  public void onEach(IntConsumer task) {
    IntStream.range(0, loops.size())
        .<Future<?>>mapToObj(i -> loops.get(i).submit(() -> task.accept(i)))
        .toList()
        .forEach(Future::syncUninterruptibly);
  }

  /** Runs the task on the loop with index 0, and waits. */
  public void onFirst(Runnable task) {
    loops.get(0).submit(task).syncUninterruptibly();
  }

  @Override
  public void close() {
    loops.forEach(loop -> loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly());
  }
}
