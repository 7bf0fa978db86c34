package io.ebb.internal.memory.release;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.os.Daemon;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The daemon thread that runs an allocator's passes until they are done. No failure ends it. */
public final class ReleaserThread {
  /** An event loop that is blocked keeps its cache, and with that the thread. */
  private static final int END_WAIT_MILLIS = 1000;

  private static final InternalLogger logger =
      InternalLoggerFactory.getInstance(ReleaserThread.class);
  private static final AtomicInteger NUMBERS = new AtomicInteger();

  private final String name = "ebb-releaser-" + NUMBERS.incrementAndGet();
  private final Runnable pass;
  private final LongSupplier pause;
  private final BooleanSupplier isDone;
  private final AtomicBoolean running = new AtomicBoolean();
  private volatile @Nullable Thread thread;
  private volatile boolean failureLogged;

  /**
   * Prepares the thread.
   *
   * @param pause the nanoseconds to wait before the next pass
   * @param isDone needs no Java heap
   */
  public ReleaserThread(Runnable pass, LongSupplier pause, BooleanSupplier isDone) {
    this.pass = pass;
    this.pause = pause;
    this.isDone = isDone;
  }

  public void start() {
    if (!running.compareAndSet(false, true)) {
      return;
    }
    boolean started = false;
    try {
      Thread next = Daemon.of(name, this::run);
      thread = next;
      next.start();
      started = true;
    } finally {
      if (!started) {
        running.set(false);
      }
    }
  }

  /** For a closed pool that has made another buffer, which its caller must not lose. */
  public void startAgain() {
    try {
      start();
    } catch (OutOfMemoryError | SecurityException e) {
      failureLogged = false; // That memory then goes with the pool, or the next start.
    }
  }

  /** Waits a moment for the thread to end. It polls, since a join may pin a virtual thread. */
  public void awaitEnd() {
    Thread last = thread;
    long start = System.nanoTime();
    while (last != null
        && last != Thread.currentThread()
        && last.isAlive()
        && !Thread.currentThread().isInterrupted()
        && System.nanoTime() - start < TimeUnit.MILLISECONDS.toNanos(END_WAIT_MILLIS)) {
      ShortLock.nap();
    }
  }

  private void run() {
    do {
      while (!isDone.getAsBoolean()) {
        pauseAndPass();
      }
      running.set(false);
      // Either a thread that has just allocated sees that, or this sees its memory.
    } while (!isDone.getAsBoolean() && running.compareAndSet(false, true));
  }

  private void pauseAndPass() {
    try {
      LockSupport.parkNanos(this, pause.getAsLong());
      // A stray interrupt would turn every later pause into none.
      Thread.interrupted();
      pass.run();
    } catch (Throwable failure) {
      logOnce(failure);
      LockSupport.parkNanos(
          this, ReleasePolicy.MAX_PAUSE); // The failure may have skipped the pause.
    }
  }

  private void logOnce(Throwable failure) {
    try {
      if (!failureLogged) {
        logger.warn("A pass of Ebb's releaser failed. It will keep trying.", failure);
        failureLogged = true;
      }
    } catch (Throwable loggingFailed) {
      // The Java heap may be full. The next failure gets another chance.
      failureLogged = false;
    }
  }
}
