package io.ebb.internal.memory.cache;

import io.ebb.internal.jvm.Threads;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cache of the calling thread's event loop, by thread id. That takes fewer loads than a
 * thread local, and leaves nothing behind on the threads that own no cache.
 *
 * <p>Any thread may look up. Writers take turns.
 */
final class CacheTable {
  // Replaced, never changed, and volatile publishes its contents. A thread needs only its own
  // entry, which nobody else adds or removes while it lives.
  private volatile @Nullable ThreadCache[] table = new ThreadCache[1];

  /** The calling thread's cache, if it has one already. */
  @Nullable ThreadCache own() {
    Thread thread = Thread.currentThread();
    @Nullable ThreadCache[] caches = table;
    ThreadCache cache = caches[Threads.id(thread) & (caches.length - 1)];
    return cache == null || cache.thread == thread ? cache : search(caches, thread);
  }

  // Apart, to keep a loop and its safepoint poll out of the fast path.
  private static @Nullable ThreadCache search(@Nullable ThreadCache[] caches, Thread thread) {
    int index = Threads.id(thread);
    ThreadCache cache;
    do {
      cache = caches[++index & (caches.length - 1)];
    } while (cache != null && cache.thread != thread);
    return cache;
  }

  /** Replaces all entries, or runs out of Java heap and changes none. */
  void replaceWith(List<LoopCache> all) {
    // At most a quarter full, so that a search is short and always meets a gap.
    ThreadCache[] caches = new ThreadCache[8 * Integer.highestOneBit(all.size() | 1)];
    for (LoopCache loop : all) {
      int index = Threads.id(loop.thread);
      while (caches[index & (caches.length - 1)] != null) {
        index++;
      }
      caches[index & (caches.length - 1)] = loop.cache;
    }
    table = caches;
  }
}
