package io.ebb.internal.memory.cache;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.jvm.Threads;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The few caches that all threads without an event loop share. A thread owns a stripe while it
 * holds that stripe's lock, and waits for one only if it finds them all taken.
 */
final class Stripes {
  private static final int COUNT =
      Math.min(64, 2 * Integer.highestOneBit(2 * Runtime.getRuntime().availableProcessors() - 1));

  private static final String[] NAMES =
      IntStream.range(0, COUNT).mapToObj(index -> "stripe " + index).toArray(String[]::new);

  private final Seats seats;
  private final ShortLock creating = new ShortLock();
  private final AtomicReferenceArray<@Nullable ThreadCache> stripes =
      new AtomicReferenceArray<>(COUNT);

  /** It is there from the start, so that a release needs no Java heap. */
  private final ThreadCache first;

  Stripes(Seats seats) {
    this.seats = seats;
    first = seats.newCache(null, NAMES[0]);
    stripes.set(0, first);
    at(0); // The JVM links each kind of atomic access on first use, with Java heap.
  }

  /** The stripe that the calling thread tries first. */
  ThreadCache usual() {
    return at(Threads.id(Thread.currentThread()));
  }

  private ThreadCache at(int index) {
    ThreadCache stripe = stripes.get(index & (COUNT - 1));
    return stripe != null ? stripe : create(index & (COUNT - 1));
  }

  private ThreadCache create(int index) {
    creating.lock();
    try {
      ThreadCache stripe = stripes.get(index);
      if (stripe == null) {
        stripe = seats.newCache(null, NAMES[index]);
        stripes.set(index, stripe);
      }
      return stripe;
    } catch (OutOfMemoryError e) {
      return first; // The caller may be releasing, which must not fail.
    } finally {
      creating.unlock();
    }
  }

  ThreadCache acquire() {
    ThreadCache stripe = usual();
    return lockOf(stripe).tryLock() ? stripe : acquireAnother(stripe);
  }

  private ThreadCache acquireAnother(ThreadCache usual) {
    for (int i = 1; i < COUNT; i++) {
      ThreadCache stripe = at(Threads.id(Thread.currentThread()) + i);
      if (lockOf(stripe).tryLock()) {
        return stripe;
      }
    }
    lockOf(usual).lock();
    return usual;
  }

  private static ShortLock lockOf(ThreadCache stripe) {
    return Objects.requireNonNull(stripe.stripeLock);
  }

  void flush() {
    for (int index = 0; index < COUNT; index++) {
      ThreadCache stripe = stripes.get(index);
      if (stripe != null) {
        lockOf(stripe).lock();
        try {
          stripe.flush();
        } finally {
          lockOf(stripe).unlock();
        }
      }
    }
  }

  boolean isLockedByCurrentThread() {
    return IntStream.range(0, COUNT)
        .mapToObj(stripes::get)
        .anyMatch(stripe -> stripe != null && lockOf(stripe).isHeldByCurrentThread());
  }
}
