package io.ebb.internal.cache;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.small.Arenas;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The caches of a pool's event loops, from enrolment to retirement. Any thread may call this. */
final class LoopCaches {
  /** The caches, with the counts of those that have gone, so that one read sees each once. */
  record Roster(List<LoopCache> caches, Usage retired) {}

  final CacheTable table = new CacheTable();

  private final Arenas arenas;
  private final CacheBudget budget;
  private final ShortLock lock = new ShortLock();
  private final Runnable afterRetirement;

  /** Netty clears a loop's thread locals as the loop ends, even if its thread lives on. */
  private final FastThreadLocal<LoopCache> exitHook =
      new FastThreadLocal<>() {
        @Override
        protected void onRemoval(LoopCache cache) {
          try {
            retire(cache);
          } catch (OutOfMemoryError e) {
            // Thrown from here, it would keep the loop from ever reporting its end. The empty
            // cache stays until its thread dies.
            cache.flush();
          }
        }
      };

  private volatile Roster roster = new Roster(List.of(), Usage.ZERO);
  private volatile boolean closed;

  LoopCaches(Arenas arenas, CacheBudget budget, Runnable afterRetirement) {
    this.arenas = arenas;
    this.budget = budget;
    this.afterRetirement = afterRetirement;
  }

  /** The calling thread's cache, if it has one. */
  @Nullable LoopCache current() {
    return table.own();
  }

  /** Gives the calling thread, which has no cache, one if it runs an event loop. */
  @Nullable LoopCache enrol() {
    try {
      EventExecutor loop = closed ? null : NettyInternals.currentEventLoop();
      LoopCache cache = loop == null || isTooLateFor(loop) ? null : add(loop);
      return cache != null && watchForEnd(cache) ? cache : null;
    } catch (OutOfMemoryError e) {
      return null; // The caller may be releasing, which must not fail. It works without a cache.
    }
  }

  /** Whether the loop may have cleared its thread locals or timers, and would miss a new hook. */
  private static boolean isTooLateFor(EventExecutor loop) {
    return LoopCache.clearsThreadLocals(loop) ? loop.isShutdown() : loop.isShuttingDown();
  }

  private @Nullable LoopCache add(EventExecutor loop) {
    lock.lock();
    try {
      return closed ? null : enter(new LoopCache(arenas, budget, Thread.currentThread(), loop));
    } finally {
      lock.unlock();
    }
  }

  private LoopCache enter(LoopCache cache) {
    try {
      List<LoopCache> caches = new ArrayList<>(roster.caches());
      caches.add(cache);
      publish(new Roster(caches, roster.retired()));
      return cache;
    } catch (OutOfMemoryError e) {
      arenas.abandon(cache.arena());
      throw e;
    }
  }

  /** False, and the cache is gone again, if nothing would tell of its loop's end. */
  private boolean watchForEnd(LoopCache cache) {
    try {
      exitHook.set(cache);
      cache.watchForEnd(
          () -> {
            if (current() == cache) {
              retireOwn();
            }
          });
      return true;
    } catch (RuntimeException | OutOfMemoryError e) {
      retireOwn();
      return false;
    }
  }

  /** Called by the owner, or by anyone once the owner's thread is dead. */
  private void retire(LoopCache cache) {
    lock.lock();
    try {
      List<LoopCache> caches = new ArrayList<>(roster.caches());
      if (!caches.remove(cache)) {
        return;
      }
      cache.flush();
      publish(new Roster(caches, roster.retired().plus(cache.usage())));
      arenas.abandon(cache.arena());
    } finally {
      lock.unlock();
    }
    afterRetirement.run();
  }

  private void publish(Roster next) {
    table.replaceWith(next.caches());
    roster = next;
  }

  Roster roster() {
    return roster;
  }

  /** Retires the caches of threads that died without telling. */
  void retireDead() {
    for (LoopCache cache : roster.caches()) {
      // Seeing a thread dead orders all that it wrote before what follows here (JLS 17.4.4).
      if (!cache.thread.isAlive()) {
        retire(cache);
      }
    }
  }

  /**
   * Has each loop retire its cache, and enrols no more.
   *
   * @return false if a loop refused the task, so that this has to be called again
   */
  boolean close() {
    // Under the lock, so that each cache is either in the roster below or never made.
    lock.lock();
    closed = true;
    lock.unlock();
    retireOwn();
    retireDead();
    boolean all = true;
    for (LoopCache cache : roster.caches()) {
      all &= cache.askToRetire(this::retireOwn);
    }
    return all;
  }

  private void retireOwn() {
    LoopCache cache = current();
    if (cache != null) {
      retire(cache);
      exitHook.remove();
      cache.stopWatching();
    }
  }

  boolean isLockedByCurrentThread() {
    return lock.isHeldByCurrentThread();
  }
}
