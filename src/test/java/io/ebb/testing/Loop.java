package io.ebb.testing;

import io.netty.util.concurrent.DefaultEventExecutor;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** An event loop that a test drives step by step. */
public final class Loop implements AutoCloseable {
  private final DefaultEventExecutor executor = new DefaultEventExecutor();
  private final CompletableFuture<Void> woken = new CompletableFuture<>();

  public <T> T call(Callable<T> task) {
    return executor.submit(task).syncUninterruptibly().getNow();
  }

  public void run(Runnable task) {
    executor.submit(task).syncUninterruptibly();
  }

  /** Waits for the tasks that the loop has been given so far. */
  public void drain() {
    run(() -> {});
  }

  /** Blocks the loop until {@link #wake} or the close, so that it runs no task. */
  public void block() {
    CompletableFuture<Void> blocked = new CompletableFuture<>();
    executor.execute(
        () -> {
          blocked.complete(null);
          woken.join();
        });
    blocked.join();
  }

  public void wake() {
    woken.complete(null);
    drain();
  }

  public int pendingTasks() {
    return executor.pendingTasks();
  }

  @Override
  public void close() {
    woken.complete(null);
    executor.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
  }
}
