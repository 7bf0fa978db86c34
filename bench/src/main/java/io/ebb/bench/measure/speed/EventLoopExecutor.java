package io.ebb.bench.measure.speed;

import io.ebb.bench.support.harness.EventLoops;
import io.netty.channel.EventLoop;
import java.util.List;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Makes JMH's workers event loops. On a plain thread, allocators switch their caches off. */
public final class EventLoopExecutor extends AbstractExecutorService {
  private final List<EventLoop> loops;
  private int tasks;

  /** JMH calls this constructor. */
  public EventLoopExecutor(int threads, String prefix) {
    loops = Stream.generate(EventLoops::newLoop).limit(threads).toList();
  }

  /** JMH submits one task for each thread, from one thread of its own. */
  @Override
  public void execute(Runnable task) {
    loops.get(tasks++ % loops.size()).execute(task);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored")
  public void shutdown() {
    loops.forEach(loop -> loop.shutdownGracefully(0, 1, TimeUnit.SECONDS));
  }

  @Override
  public List<Runnable> shutdownNow() {
    shutdown();
    return List.of();
  }

  @Override
  public boolean isShutdown() {
    return loops.stream().allMatch(EventLoop::isShuttingDown);
  }

  @Override
  public boolean isTerminated() {
    return loops.stream().allMatch(EventLoop::isTerminated);
  }

  @Override
  public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
    long deadline = System.nanoTime() + unit.toNanos(timeout);
    for (EventLoop loop : loops) {
      if (!loop.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
        return false;
      }
    }
    return true;
  }
}
