package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.diagnostics.leak.ReferenceLog.Release;
import io.ebb.internal.jvm.Quoting;
import io.netty.util.IllegalReferenceCountException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The uses of released buffers, from the thread that throws to the releaser, which reads their
 * stacks. Any thread may call this. A fault on a buffer that isn't tracked costs only a count.
 */
public final class Faults {
  /** Reading so many stacks takes the releaser about 2 ms. */
  private static final int PLACES_WHILE_SAMPLING = 16;

  private static final int PLACES = 1024;

  /**
   * One use of a released buffer.
   *
   * @param log null if the buffer wasn't tracked
   * @param release its last release at the time, if that was traced
   */
  public record Fault(
      String error,
      Trace use,
      String thread,
      long at,
      @Nullable String test,
      @Nullable ReferenceLog log,
      @Nullable Release release) {}

  /** What a fault's exception carries, as a suppressed one: a moment of the buffer's life. */
  private static final class Earlier extends Throwable {
    private static final long serialVersionUID = 1;

    Earlier(String what, Trace where) {
      super(what);
      setStackTrace(where.read().frames().toArray(new StackTraceElement[0]));
    }

    /** The exception may be sent to a JVM that has no Ebb. */
    private Object writeReplace() {
      Throwable plain = new Throwable(getMessage());
      plain.setStackTrace(getStackTrace());
      return plain;
    }

    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized") // It touches nothing.
    public Throwable fillInStackTrace() {
      return this;
    }

    @Override
    @SuppressWarnings("OverrideThrowableToString") // The class is no part of the story.
    public String toString() {
      return String.valueOf(getMessage());
    }
  }

  private final LeakTracker tracker;
  private final AtomicReferenceArray<@Nullable Fault> places = new AtomicReferenceArray<>(PLACES);

  // Those with a traced release have the odd places, so that the others can't crowd them out.
  private final AtomicInteger plain = new AtomicInteger();
  private final AtomicInteger explained = new AtomicInteger();
  private final AtomicInteger onlyCounted = new AtomicInteger();

  /** An exception passes through a view and its root, or a component and its composite. */
  private volatile int lastException;

  Faults(LeakTracker tracker) {
    this.tracker = tracker;
  }

  /** Adds what is known of the buffer to the exception, and keeps the fault for the reports. */
  public void note(IllegalReferenceCountException exception, @Nullable ReferenceLog log) {
    int identity = System.identityHashCode(exception);
    if (identity == lastException) {
      return;
    }
    lastException = identity;
    try {
      Release release = log == null ? null : log.lastRelease();
      if (log != null) {
        exception.addSuppressed(new Earlier("Ebb: the buffer was allocated", log.allocation()));
      }
      if (release != null) {
        exception.addSuppressed(
            new Earlier("Ebb: it was " + describe(release, tracker.now()), release.trace()));
      }
      keep(exception, log, release);
    } catch (OutOfMemoryError | StackOverflowError e) {
      onlyCounted.incrementAndGet(); // The caller must still get its own exception.
    }
  }

  /** Such as {@code last released 0.002 s earlier, on thread "a", in handler "b" (B)}. */
  public static String describe(Release release, long now) {
    Handler handler = release.handler();
    return String.format(
        Locale.ROOT,
        "last released %.3f s earlier, on thread %s%s",
        (now - release.at()) / 1e9,
        Quoting.quote(release.thread()),
        handler == null
            ? ""
            : ", in handler "
                + Quoting.quote(handler.name())
                + " ("
                + Quoting.escape(handler.className())
                + ")");
  }

  private void keep(Throwable exception, @Nullable ReferenceLog log, @Nullable Release release) {
    AtomicInteger taken = release == null ? plain : explained;
    int most = tracker.tracking() == Tracking.ALL ? PLACES / 2 : PLACES_WHILE_SAMPLING;
    int place = taken.get() < most ? taken.getAndIncrement() : most;
    if (place >= most) {
      onlyCounted.incrementAndGet();
      return;
    }
    places.set(
        2 * place + (release == null ? 0 : 1),
        new Fault(
            String.valueOf(exception.getMessage()),
            tracker.traceOf(exception),
            Thread.currentThread().getName(),
            tracker.now(),
            tracker.runningTest(),
            log,
            release));
  }

  /** The faults since the last call. */
  public List<Fault> take() {
    List<Fault> faults = new ArrayList<>();
    if (plain.get() > 0 || explained.get() > 0) {
      for (int place = 0; place < PLACES; place++) {
        Fault fault = places.get(place) == null ? null : places.getAndSet(place, null);
        if (fault != null) {
          faults.add(fault);
        }
      }
      // One that has its place but hasn't filled it yet is found with the next.
      plain.set(0);
      explained.set(0);
    }
    return faults;
  }

  /** How many more there were since the last call. */
  public int takeOnlyCounted() {
    return onlyCounted.getAndSet(0);
  }
}
