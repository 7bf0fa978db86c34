package io.ebb.internal.os;

import java.lang.ref.Cleaner;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * One cleaner thread for the process, which runs only while there is something to clean.
 *
 * <p>Only pending actions hold the cleaner strongly, so the collection after the last of them ends
 * the thread. It is the JDK's own kind of thread, and inherits no class loader from its starter.
 */
public final class SharedCleaner {
  private static volatile WeakReference<@Nullable Cleaner> current = new WeakReference<>(null);

  private SharedCleaner() {}

  /** Runs the action once: when {@code watched} is unreachable, or earlier through the result. */
  public static Cleaner.Cleanable register(Object watched, Runnable action) {
    Cleaner cleaner = cleaner();
    return cleaner.register(watched, new Pending(cleaner, action));
  }

  /** A race makes two, and each ends by itself. */
  private static Cleaner cleaner() {
    Cleaner cleaner = current.get();
    if (cleaner == null) {
      cleaner = Cleaner.create();
      current = new WeakReference<>(cleaner);
    }
    return cleaner;
  }

  private static final class Pending implements Runnable {
    @SuppressWarnings("UnusedVariable") // Being reachable is its whole use.
    private @Nullable Cleaner cleaner;

    private final Runnable action;

    Pending(Cleaner cleaner, Runnable action) {
      this.cleaner = cleaner;
      this.action = action;
    }

    @Override
    public void run() {
      cleaner = null;
      action.run();
    }
  }
}
