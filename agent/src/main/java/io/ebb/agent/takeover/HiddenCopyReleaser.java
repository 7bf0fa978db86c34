package io.ebb.agent.takeover;

import io.ebb.agent.support.Daemons;
import io.ebb.agent.support.Log;
import java.lang.ref.WeakReference;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * The releaser thread of a hidden copy. The library's own would keep the copy, and with it the
 * application, alive. This one holds it only during a pass, and once it has been collected, takes
 * its bytes off the limit and ends. The memory itself is unmapped by the process's cleaner.
 */
final class HiddenCopyReleaser {
  private static final AtomicInteger NUMBERS = new AtomicInteger();
  private static final long USUAL_PAUSE = TimeUnit.MILLISECONDS.toNanos(500);
  private static final long COLLECTED = -1;

  private final WeakReference<LongSupplier> passes;
  private boolean failureLogged;

  private HiddenCopyReleaser(LongSupplier passes) {
    this.passes = new WeakReference<>(passes);
  }

  /** Shows the copy's figures, and runs its passes unless it does so itself. */
  static void keep(Copy copy, String name, AtomicLong allHeld, AtomicLong allCached)
      throws ReflectiveOperationException {
    Runnable unregister =
        ModuleLayer.boot().findModule("java.management").isPresent()
            ? Dashboards.showSoon(copy, name)
            : () -> {};
    LongSupplier passes = copy.passes();
    if (passes == null) {
      return;
    }
    HiddenCopyReleaser releaser = new HiddenCopyReleaser(passes);
    AtomicLong held = copy.ownHeldBytes();
    AtomicLong cached = copy.ownCachedBytes();
    Daemons.start(
        "ebb-releaser-agent-" + NUMBERS.incrementAndGet(),
        () -> {
          releaser.runUntilCollected();
          allHeld.addAndGet(-held.get());
          allCached.addAndGet(-cached.get());
          unregister.run();
        });
  }

  private void runUntilCollected() {
    for (long pause = USUAL_PAUSE; pause != COLLECTED; pause = pass()) {
      LockSupport.parkNanos(pause);
      // A stray interrupt would turn every later pause into none.
      Thread.interrupted();
    }
  }

  // A method of its own, so that no local variable holds the copy during the pause.
  private long pass() {
    try {
      LongSupplier pass = passes.get();
      return pass == null ? COLLECTED : pass.getAsLong();
    } catch (Throwable failure) {
      logOnce(failure);
      return USUAL_PAUSE;
    }
  }

  private void logOnce(Throwable failure) {
    try {
      if (!failureLogged) {
        Log.line("A pass of Ebb's releaser failed, and it will keep trying: " + failure);
        failureLogged = true;
      }
    } catch (OutOfMemoryError ignored) {
      // The next failure gets another chance.
    }
  }
}
