package io.ebb.internal.memory.cache;

import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.GlobalEventExecutor;
import io.netty.util.concurrent.SingleThreadEventExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An event loop with its cache. Other threads reach that only by giving the loop a task. */
final class LoopCache {
  private static final long NEVER_DAYS = 36_500;

  final ThreadCache cache;
  final Thread thread;

  /** Once this is set, the cache may be another loop's. */
  volatile boolean retired;

  private final EventExecutor loop;

  /** A race only adds a task. */
  private volatile boolean flushPending;

  private volatile boolean askedToRetire;

  /** Only the owner touches this. */
  private @Nullable Future<?> endWatch;

  LoopCache(ThreadCache cache, Thread thread, EventExecutor loop) {
    this.cache = cache;
    this.thread = thread;
    this.loop = loop;
  }

  /** Whether a loop clears its thread's locals when it ends. A manual one only borrows a thread. */
  static boolean clearsThreadLocals(EventExecutor loop) {
    return loop instanceof SingleThreadEventExecutor || loop instanceof GlobalEventExecutor;
  }

  /** Has a loop that clears no thread locals run {@code atEnd} as it cancels its timers. */
  @SuppressWarnings("FutureReturnValueIgnored")
  void watchForEnd(Runnable atEnd) {
    if (!clearsThreadLocals(loop)) {
      endWatch = loop.schedule(() -> {}, NEVER_DAYS, TimeUnit.DAYS);
      endWatch.addListener(
          cancelled -> {
            if (isOwner()) {
              atEnd.run();
            }
          });
    }
  }

  /** Some loops move to a new thread after a pause. The cache stays with the old one. */
  private boolean isOwner() {
    return Thread.currentThread() == thread && !retired;
  }

  void stopWatching() {
    if (endWatch != null && loop.inEventLoop()) {
      endWatch.cancel(false);
    }
  }

  /** Asks for a flush, unless the loop has yet to run the last such task. */
  void askToFlush() {
    if (loop.isShuttingDown()) {
      return; // A task would restart its quiet period, and it retires the cache as it ends.
    }
    if (!flushPending) {
      Runnable task = flushing(() -> flushPending = false);
      flushPending = true;
      if (!tryExecute(task)) {
        flushPending = false;
      }
    }
  }

  /** Asks for a flush, followed by {@code then}. False if the loop refuses. */
  boolean askToFlush(Runnable then) {
    return tryExecute(flushing(then));
  }

  private Runnable flushing(Runnable then) {
    return () -> {
      if (isOwner()) {
        cache.flush();
      }
      then.run();
    };
  }

  /** Hands the loop its last task, unless it has that already. */
  void askToRetire(Runnable retire) {
    if (!askedToRetire && tryExecute(retire)) {
      askedToRetire = true;
    }
  }

  boolean isOverdrawn() {
    return cache.slots.isOverdrawn() || cache.arrays.isOverdrawn();
  }

  private boolean tryExecute(Runnable task) {
    try {
      loop.execute(task);
      return true;
    } catch (RuntimeException | OutOfMemoryError refused) {
      // Its queue is full, and we ask again later; or it is ending, and retires the cache itself.
      return false;
    }
  }
}
