package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.harness.EventLoops;
import io.netty.channel.EventLoop;
import java.util.List;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.TimeUnit;

/** Makes JMH's worker an event loop. On a plain thread, allocators switch their caches off. */
public final class EventLoopExecutor extends AbstractExecutorService {
  private final EventLoop loop = EventLoops.newLoop();

  /** JMH calls this constructor. */
  public EventLoopExecutor(int threads, String prefix) {
    if (threads != 1) {
      throw new IllegalArgumentException(prefix + " asks for " + threads + " threads, not one");
    }
  }

  @Override
  public void execute(Runnable task) {
    loop.execute(task);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored")
  public void shutdown() {
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  @Override
  public List<Runnable> shutdownNow() {
    shutdown();
    return List.of();
  }

  @Override
  public boolean isShutdown() {
    return loop.isShuttingDown();
  }

  @Override
  public boolean isTerminated() {
    return loop.isTerminated();
  }

  @Override
  public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
    return loop.awaitTermination(timeout, unit);
  }
}
