package io.ebb.internal.heap;

import io.ebb.internal.netty.NettyInternals;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The caches of a pool's event loops, found by thread.
 *
 * <p>The lookup is a table by thread id. It takes fewer loads than a thread local, and leaves
 * nothing behind on the threads that own no cache. Any thread may call this.
 */
final class LoopCaches {
  /** The caches, with the counts of those that have gone, so that one read sees each once. */
  record Roster(List<LoopCache> caches, Usage retired) {}

  private final Heaps heaps;
  private final Runnable afterRetirement;

  /** Netty clears a loop's thread locals as the loop ends, even if its thread lives on. */
  private final FastThreadLocal<LoopCache> exitHook =
      new FastThreadLocal<>() {
        @Override
        protected void onRemoval(LoopCache cache) {
          retire(cache);
        }
      };

  // Both are replaced, never changed, and volatile publishes their contents.
  private volatile @Nullable LoopCache[] table = new LoopCache[1];
  private volatile Roster roster = new Roster(List.of(), Usage.ZERO);
  private volatile boolean closed;

  LoopCaches(Heaps heaps, Runnable afterRetirement) {
    this.heaps = heaps;
    this.afterRetirement = afterRetirement;
  }

  /** The calling thread's cache, if it has one. */
  @Nullable LoopCache current() {
    Thread thread = Thread.currentThread();
    @Nullable LoopCache[] caches = table;
    int index = Threads.id(thread);
    LoopCache cache = caches[index & (caches.length - 1)];
    while (cache != null && cache.thread != thread) {
      cache = caches[++index & (caches.length - 1)];
    }
    return cache;
  }

  /** Gives the calling thread, which has no cache, one if it runs an event loop. */
  @Nullable LoopCache enrol() {
    EventExecutor loop = closed ? null : NettyInternals.currentEventLoop();
    if (loop == null) {
      return null;
    }
    try {
      LoopCache cache = add(loop);
      if (cache != null) {
        exitHook.set(cache);
      }
      return cache;
    } catch (OutOfMemoryError e) {
      return null; // The caller may be releasing, which must not fail. It works without a cache.
    }
  }

  private synchronized @Nullable LoopCache add(EventExecutor loop) {
    if (closed) {
      return null;
    }
    LoopCache cache = new LoopCache(heaps, Thread.currentThread(), loop);
    List<LoopCache> caches = new ArrayList<>(roster.caches());
    caches.add(cache);
    publish(new Roster(caches, roster.retired()));
    return cache;
  }

  /** Called by the owner, or by anyone once the owner's thread is dead. */
  private void retire(LoopCache cache) {
    synchronized (this) {
      List<LoopCache> caches = new ArrayList<>(roster.caches());
      if (!caches.remove(cache)) {
        return;
      }
      cache.flush();
      publish(new Roster(caches, roster.retired().plus(cache.usage())));
      heaps.abandon(cache.heap());
    }
    afterRetirement.run();
  }

  private void publish(Roster next) {
    // At most a quarter full, so that a search is short and always meets a gap.
    LoopCache[] caches = new LoopCache[8 * Integer.highestOneBit(next.caches().size() | 1)];
    for (LoopCache cache : next.caches()) {
      int index = Threads.id(cache.thread);
      while (caches[index & (caches.length - 1)] != null) {
        index++;
      }
      caches[index & (caches.length - 1)] = cache;
    }
    roster = next;
    table = caches;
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

  /** Has each loop retire its cache, and enrols no more. */
  void close() {
    synchronized (this) {
      closed = true;
    }
    retireOwn();
    retireDead();
    for (LoopCache cache : roster.caches()) {
      cache.tryExecute(this::retireOwn);
    }
  }

  private void retireOwn() {
    LoopCache cache = current();
    if (cache != null) {
      retire(cache);
      exitHook.remove();
    }
  }
}
