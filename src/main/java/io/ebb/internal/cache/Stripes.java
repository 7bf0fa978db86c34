package io.ebb.internal.cache;

import io.ebb.internal.jvm.Threads;
import io.ebb.internal.small.Arenas;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The few caches that all threads without an event loop share, each with its own arena.
 *
 * <p>A thread owns a stripe from {@link #acquire} to {@link #release}. Nobody waits for one: a
 * thread that finds them all taken goes past the caches.
 */
final class Stripes {
  /** A cache that knows its lock. */
  static final class Stripe extends SlotCache {
    private final int index;

    private Stripe(Arenas arenas, int index) {
      super(arenas, NAMES[index], null);
      this.index = index;
    }
  }

  private static final int COUNT =
      Math.min(64, 2 * Integer.highestOneBit(2 * Runtime.getRuntime().availableProcessors() - 1));

  private static final String[] NAMES =
      IntStream.range(0, COUNT).mapToObj(index -> "stripe " + index).toArray(String[]::new);

  private static final int FREE = 0;
  private static final int TAKEN = 1;
  private static final int CLOSED = 2;

  /** Locks lie 128 bytes apart, and as far from the array's header. */
  private static final int SPACING = 32;

  private final Arenas arenas;
  private final AtomicIntegerArray locks = new AtomicIntegerArray((COUNT + 2) * SPACING);
  private final AtomicReferenceArray<@Nullable Stripe> stripes = new AtomicReferenceArray<>(COUNT);

  Stripes(Arenas arenas) {
    this.arenas = arenas;
    // The JVM links each kind of atomic access on first use, with Java heap. That must not fail a
    // release, or leave a lock taken.
    if (tryLock(0)) {
      stripes.set(0, stripes.getPlain(0));
      unlock(0);
    }
  }

  /** A stripe for the calling thread to own, or null if all are taken or closed. */
  @Nullable Stripe acquire() {
    int start = Threads.id(Thread.currentThread());
    for (int i = 0; i < COUNT; i++) {
      int index = (start + i) & (COUNT - 1);
      if (tryLock(index)) {
        Stripe stripe = stripes.getPlain(index); // Only written under the lock that we now hold.
        return stripe != null ? stripe : create(index);
      }
    }
    return null;
  }

  private @Nullable Stripe create(int index) {
    try {
      Stripe stripe = new Stripe(arenas, index);
      stripes.set(index, stripe);
      return stripe;
    } catch (OutOfMemoryError e) {
      unlock(index);
      return null; // The caller may be releasing, which must not fail. It works without a cache.
    }
  }

  void release(Stripe stripe) {
    unlock(stripe.index);
  }

  private boolean tryLock(int index) {
    int lock = lockOf(index);
    // Look first: a failed exchange would take the cache line from the thread that is at work.
    return locks.getOpaque(lock) == FREE && locks.compareAndSet(lock, FREE, TAKEN);
  }

  private void unlock(int index) {
    // A release store is enough: it pairs with the next owner's compareAndSet.
    locks.setRelease(lockOf(index), FREE);
  }

  private static int lockOf(int index) {
    return (index + 1) * SPACING;
  }

  /** Flushes every stripe that nobody is using. */
  void flush() {
    for (int index = 0; index < COUNT; index++) {
      Stripe stripe = stripes.get(index);
      if (stripe != null && tryLock(index)) {
        try {
          stripe.flush();
        } finally {
          unlock(index);
        }
      }
    }
  }

  /**
   * Flushes the stripes and keeps their locks for good. It waits for none: the owner may be a
   * virtual thread that needs our carrier.
   *
   * @return false if one was in use, so that this has to be called again
   */
  boolean close() {
    boolean all = true;
    for (int index = 0; index < COUNT; index++) {
      if (tryLock(index)) {
        Stripe stripe = stripes.get(index);
        if (stripe != null) {
          stripe.flush();
        }
        locks.setRelease(lockOf(index), CLOSED);
      }
      all &= locks.getOpaque(lockOf(index)) == CLOSED; // Written by closers alone, one at a time.
    }
    return all;
  }

  List<SlotCache> caches() {
    List<SlotCache> caches = new ArrayList<>();
    for (int index = 0; index < COUNT; index++) {
      Stripe stripe = stripes.get(index);
      if (stripe != null) {
        caches.add(stripe);
      }
    }
    return caches;
  }
}
