package io.ebb.internal.memory.cache;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.netty.NettyInternals;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The caches of a pool's event loops, from enrolment to retirement. Any thread may call this. */
final class LoopCaches {
  final CacheTable table = new CacheTable();

  private final Seats seats;
  private final ShortLock lock = new ShortLock();

  /** Netty clears a loop's thread locals as the loop ends, even if its thread lives on. */
  private final FastThreadLocal<LoopCache> exitHook =
      new FastThreadLocal<>() {
        @Override
        protected void onRemoval(LoopCache loop) {
          retire(loop);
          loop.stopWatching();
        }
      };

  private volatile List<LoopCache> all = List.of();
  private volatile boolean closed;

  LoopCaches(Seats seats) {
    this.seats = seats;
  }

  List<LoopCache> all() {
    return all;
  }

  /** Gives the calling thread, which has no cache, one if it runs an event loop. */
  @Nullable ThreadCache enrol() {
    LoopCache added = null;
    try {
      EventExecutor loop = closed ? null : NettyInternals.currentEventLoop();
      added = loop == null || isTooLateFor(loop) ? null : add(loop);
      if (added != null) {
        exitHook.set(added);
        added.watchForEnd(exitHook::remove);
      }
    } catch (RuntimeException | VirtualMachineError | LinkageError e) {
      // The caller may be releasing, which must not fail. Nothing would tell of the loop's end.
      if (added != null) {
        retire(added);
      }
    }
    return table.own();
  }

  /** Whether the loop may have cleared its thread locals or timers, and would miss a new hook. */
  private static boolean isTooLateFor(EventExecutor loop) {
    return LoopCache.clearsThreadLocals(loop) ? loop.isShutdown() : loop.isShuttingDown();
  }

  private @Nullable LoopCache add(EventExecutor loop) {
    Thread thread = Thread.currentThread();
    ThreadCache cache = seats.newCache(thread, thread.getName());
    boolean entered = false;
    lock.lock();
    try {
      if (closed) {
        return null;
      }
      LoopCache added = new LoopCache(cache, thread, loop);
      List<LoopCache> more = withoutRetired();
      more.add(added);
      table.replaceWith(more);
      all = more;
      entered = true;
      return added;
    } finally {
      lock.unlock();
      if (!entered) {
        cache.vacate();
      }
    }
  }

  /**
   * Called by the owner, or by anyone once the owner's thread is dead. It needs no Java heap, since
   * a failure would keep the loop from ever reporting its end. The next pass unlists the cache.
   */
  private void retire(LoopCache loop) {
    lock.lock();
    try {
      if (!loop.retired) {
        loop.retired = true;
        loop.cache.vacate();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Retires the caches of threads that died without telling, and forgets all that are retired. */
  void retireDead() {
    for (LoopCache loop : all) {
      // Seeing a thread dead orders all that it wrote before what follows here (JLS 17.4.4).
      if (!loop.thread.isAlive()) {
        retire(loop);
      }
    }
    lock.lock();
    try {
      List<LoopCache> left = withoutRetired();
      if (left.size() < all.size()) {
        table.replaceWith(left);
        all = left;
      }
    } finally {
      lock.unlock();
    }
  }

  private List<LoopCache> withoutRetired() {
    List<LoopCache> left = new ArrayList<>(all);
    left.removeIf(loop -> loop.retired);
    return left;
  }

  /** Has each loop retire its cache, and enrols no more. True once all have. */
  boolean close(Runnable afterEach) {
    // Under the lock, so that each cache is either in the list below or never entered.
    lock.lock();
    closed = true;
    lock.unlock();
    if (table.own() != null) {
      exitHook.remove();
    }
    retireDead();
    for (LoopCache loop : all) {
      loop.askToRetire(
          () -> {
            exitHook.remove();
            afterEach.run();
          });
    }
    return all.isEmpty();
  }

  boolean isLockedByCurrentThread() {
    return lock.isHeldByCurrentThread();
  }
}
