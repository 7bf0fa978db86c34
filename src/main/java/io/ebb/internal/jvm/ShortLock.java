package io.ebb.internal.jvm;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;

/**
 * The lock for all that an allocation or a release may need. It is not reentrant, and takes no Java
 * heap.
 *
 * <p>An event loop may be the carrier of virtual threads. One that waits for a monitor or a {@code
 * ReentrantLock} unmounts and is woken as the next owner, but can't run while its carrier waits for
 * the same lock. Here nobody is next: waiters poll, and a virtual thread stays mounted. So whoever
 * holds this must not block, log or call a user's code.
 */
public final class ShortLock {
  private static final int SPINS = 256;
  private static final int YIELDS = 16;
  private static final long NAP_NANOS = 50_000;
  private static final long FREE = 0;
  private static final int PADDING = 16;
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  static {
    // The JVM links each call on first use, with Java heap. That must not fail a release.
    ShortLock lock = new ShortLock();
    lock.lock();
    lock.unlock();
    lock.lockContended();
    pause(SPINS);
    pause(SPINS + YIELDS);
  }

  /** The middle one names the owner. */
  private final long[] words;

  public ShortLock() {
    this(0);
  }

  private ShortLock(int padding) {
    words = new long[2 * padding + 1];
  }

  /** A lock that shares no cache line, wherever the garbage collector puts it. */
  public static ShortLock padded() {
    return new ShortLock(PADDING);
  }

  public void lock() {
    if (!tryLock()) {
      lockContended();
    }
  }

  public boolean tryLock() {
    return WORD.compareAndSet(words, words.length / 2, FREE, currentThread());
  }

  private void lockContended() {
    // Even a yield would unmount a virtual thread, which may hold another of these locks.
    int mostPatience = Threads.isVirtual(Thread.currentThread()) ? 0 : SPINS + YIELDS;
    for (int tries = 0; owner() != FREE || !tryLock(); tries = Math.min(tries + 1, mostPatience)) {
      pause(tries);
    }
  }

  /** For a lock that is held for long, by a caller that holds no other. It may unmount. */
  public void lockPatiently() {
    while (!tryLock()) {
      nap();
    }
  }

  /** Lets others run for a moment, while a caller that holds no lock waits for a long job. */
  public static void nap() {
    pause(SPINS + YIELDS);
  }

  @SuppressWarnings("ThreadPriorityCheck") // The owner may have lost its CPU.
  private static void pause(int tries) {
    try {
      if (BlockHound.isInstalled()) {
        return;
      }
      if (tries < SPINS) {
        Thread.onSpinWait();
      } else if (tries < SPINS + YIELDS) {
        Thread.yield();
      } else {
        LockSupport.parkNanos(NAP_NANOS);
      }
    } catch (Error e) {
      // The Java heap is full, or a tool forbids the call. The caller then polls without a pause.
    }
  }

  public void unlock() {
    // A release store is enough: it pairs with the next owner's compareAndSet.
    WORD.setRelease(words, words.length / 2, FREE);
  }

  public boolean isHeldByCurrentThread() {
    return owner() == currentThread();
  }

  private long owner() {
    return (long) WORD.getVolatile(words, words.length / 2);
  }

  private static long currentThread() {
    return (long) Threads.id(Thread.currentThread()) << 1 | 1;
  }
}
