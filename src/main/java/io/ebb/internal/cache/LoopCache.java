package io.ebb.internal.cache;

import io.ebb.internal.small.Arenas;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.GlobalEventExecutor;
import io.netty.util.concurrent.SingleThreadEventExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** An event loop's cache. Other threads reach it only by giving that loop a task. */
final class LoopCache extends SlotCache {
  private static final long NEVER_DAYS = 36_500;

  final Thread thread;

  private final EventExecutor loop;
  private final AtomicBoolean flushPending = new AtomicBoolean();

  /** Only the thread that is closing the pool touches this, under the allocator's lock. */
  private boolean askedToRetire;

  /** Only the owner touches this. */
  private @Nullable Future<?> endWatch;

  LoopCache(Arenas arenas, CacheBudget budget, Thread thread, EventExecutor loop) {
    super(arenas, thread.getName(), budget);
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
      endWatch.addListener(cancelled -> atEnd.run());
    }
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
    if (flushPending.compareAndSet(false, true) && !askToFlush(() -> flushPending.set(false))) {
      flushPending.set(false);
    }
  }

  /** Asks for a flush, followed by {@code then}. False if the loop refuses. */
  boolean askToFlush(Runnable then) {
    return tryExecute(
        () -> {
          // Some loops move to a new thread after a pause. The cache stays with the old one.
          if (Thread.currentThread() == thread) {
            flush();
          }
          then.run();
        });
  }

  /** Hands the loop its last task, once. False if it refuses, but may accept later. */
  boolean askToRetire(Runnable retire) {
    askedToRetire = askedToRetire || tryExecute(retire);
    return askedToRetire || loop.isShutdown();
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
