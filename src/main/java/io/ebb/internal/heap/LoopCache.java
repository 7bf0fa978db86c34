package io.ebb.internal.heap;

import io.netty.util.concurrent.EventExecutor;
import java.util.concurrent.atomic.AtomicBoolean;

/** An event loop's cache. Other threads reach it only by giving that loop a task. */
final class LoopCache extends SlotCache {
  final Thread thread;

  private final EventExecutor loop;
  private final AtomicBoolean flushPending = new AtomicBoolean();

  /** Only the thread that is closing the pool touches this, under the allocator's monitor. */
  private boolean askedToRetire;

  LoopCache(Heaps heaps, Thread thread, EventExecutor loop) {
    super(heaps, thread.getName());
    this.thread = thread;
    this.loop = loop;
  }

  /** Asks for a flush, unless the loop has yet to run the last such task. */
  void askToFlush() {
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
