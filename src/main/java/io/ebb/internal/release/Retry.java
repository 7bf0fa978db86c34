package io.ebb.internal.release;

import io.ebb.internal.os.SharedCleaner;
import java.lang.ref.Cleaner.Cleanable;
import java.lang.ref.WeakReference;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs a task again that met a full Java heap, when there is no releaser thread left to do so.
 *
 * <p>Asking for that needs no Java heap: it only drops a trigger, whose cleaner was registered
 * beforehand. Any thread may call this.
 */
final class Retry {
  private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(100);

  private final Runnable task;

  @SuppressWarnings("UnusedVariable") // Being reachable is its whole use.
  private volatile @Nullable Object trigger;

  private volatile @Nullable Cleanable registration;
  private volatile boolean wanted;

  /**
   * Creates a retry that isn't prepared yet.
   *
   * @param task calls {@link #runAfterNextCollection} if it fails
   */
  Retry(Runnable task) {
    this.task = task;
  }

  void prepare() {
    if (registration == null) {
      Object watched = new Object();
      // The cleaner must not keep the task, and with it the pool, alive.
      WeakReference<Retry> self = new WeakReference<>(this);
      trigger = watched;
      registration = SharedCleaner.register(watched, () -> runWhileWanted(self));
    }
  }

  void runAfterNextCollection() {
    wanted = true;
    trigger = null;
  }

  void cancel() {
    wanted = false;
    Cleanable registered = registration;
    registration = null;
    if (registered != null) {
      registered.clean();
    }
  }

  private static void runWhileWanted(WeakReference<Retry> self) {
    Retry retry = self.get();
    while (retry != null && retry.wanted) {
      retry.wanted = false;
      try {
        retry.registration = null;
        retry.prepare(); // For the next failure. The task cancels it if none can follow.
        retry.task.run();
      } catch (OutOfMemoryError e) {
        retry.wanted = true;
      }
      if (retry.wanted) {
        LockSupport.parkNanos(PAUSE);
      }
    }
  }
}
