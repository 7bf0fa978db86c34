package io.ebb.agent.takeover;

import io.ebb.agent.support.Daemons;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs one Netty's start of Ebb on a thread of its own, since it reads files and loads a native
 * library, and the first to ask for a buffer is often an event loop.
 *
 * <p>Any thread may call this, while it holds any lock. The start may need that lock, so every wait
 * is bounded.
 */
final class Start {
  /** Far longer than a start takes. Only a cycle with the application's own locks gets here. */
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(10);

  /** A start that waits for a lock this long most likely waits for the caller. */
  private static final long PATIENCE_WHILE_BLOCKED = TimeUnit.MILLISECONDS.toNanos(500);

  private static final long POLL = TimeUnit.MICROSECONDS.toNanos(200);

  private final Runnable work;
  private final AtomicBoolean begun = new AtomicBoolean();
  private final AtomicLong deadline = new AtomicLong();
  private volatile @Nullable Thread starter;
  private volatile boolean done;

  Start(Runnable work) {
    this.work = work;
  }

  void begin() {
    if (begun.compareAndSet(false, true)) {
      try {
        Daemons.startInCallersContext("ebb-start", this::run);
      } catch (OutOfMemoryError noThread) {
        begun.set(false);
      }
    }
  }

  private void run() {
    starter = Thread.currentThread();
    try {
      work.run();
    } finally {
      done = true;
      starter = null;
    }
  }

  /** Returns whether the start has ended, well or not. */
  boolean await() {
    if (done || starter == Thread.currentThread()) {
      return done; // The start has logged something, and the log goes through this Netty.
    }
    begin();
    long now = System.nanoTime();
    deadline.compareAndSet(0, now + PATIENCE);
    // BlockHound fails an event loop that parks, yields or gives a spin hint.
    boolean mayPark = !isBlockHoundInstalled();
    for (long ranAt = now;
        !done && begun.get() && deadline.get() - now > 0;
        now = System.nanoTime()) {
      Thread thread = starter;
      if (thread == null
          || thread.getState() == Thread.State.RUNNABLE
          || thread.getState() == Thread.State.TIMED_WAITING) {
        ranAt = now;
      } else if (now - ranAt > PATIENCE_WHILE_BLOCKED) {
        break;
      }
      if (mayPark) {
        LockSupport.parkNanos(POLL);
      }
    }
    return done;
  }

  private static boolean isBlockHoundInstalled() {
    try {
      // Installing it gives this class to the boot loader.
      Class.forName("reactor.blockhound.BlockHoundRuntime", false, null);
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }
}
