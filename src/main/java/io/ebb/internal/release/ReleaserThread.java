package io.ebb.internal.release;

import io.ebb.internal.jvm.Threads;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/** The daemon thread that runs an allocator's passes until it is stopped. No failure ends it. */
public final class ReleaserThread {
  private static final int END_WAIT_MILLIS = 5000;
  private static final InternalLogger logger =
      InternalLoggerFactory.getInstance(ReleaserThread.class);
  private static final AtomicInteger NUMBERS = new AtomicInteger();

  private final Thread thread;
  private volatile boolean stopped;
  private boolean failureLogged;

  /**
   * Prepares the thread.
   *
   * @param pause the nanoseconds to wait before the next pass
   */
  public ReleaserThread(Runnable pass, LongSupplier pause) {
    // Inherit neither thread locals nor a class loader: they would outlive their application.
    String name = "ebb-releaser-" + NUMBERS.incrementAndGet();
    thread = new Thread(null, () -> run(pass, pause), name, 0, false);
    thread.setDaemon(true);
    try {
      thread.setContextClassLoader(null);
    } catch (SecurityException e) {
      logger.debug("The releaser keeps its starter's class loader until the close.", e);
    }
  }

  public void start() {
    thread.start();
  }

  /** Asks the thread to end after its current pass. */
  public void stop() {
    stopped = true;
    LockSupport.unpark(thread);
  }

  /** Waits a moment for the thread to end. */
  public void awaitEnd() {
    if (Thread.currentThread() == thread) {
      return;
    }
    try {
      if (!Threads.isVirtual(Thread.currentThread())) {
        thread.join(END_WAIT_MILLIS);
        return;
      }
      // Up to Java 23, a join would pin the carrier.
      for (int waited = 0; waited < END_WAIT_MILLIS && thread.isAlive(); waited++) {
        Thread.sleep(1);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run(Runnable pass, LongSupplier pause) {
    while (!stopped) {
      try {
        LockSupport.parkNanos(this, pause.getAsLong());
        // A stray interrupt would turn every later pause into none.
        Thread.interrupted();
        if (!stopped) {
          pass.run();
        }
      } catch (Throwable failure) {
        logOnce(failure);
        LockSupport.parkNanos(
            this, ReleasePolicy.MAX_PAUSE); // The failure may have skipped the pause.
      }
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
