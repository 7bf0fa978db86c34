package io.ebb.internal.diagnostics.leak;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who allocated one tracked buffer, and who retained and released it. It holds only text and
 * traces, and outlives the buffer's record, so that it can explain a later use.
 *
 * <p>Whoever has the buffer writes here, and any thread may read. No call fails or waits: a race or
 * a full Java heap only loses an entry.
 *
 * <p>For a pooled retained slice, the last release is the latest of any slice of that buffer.
 */
public final class ReferenceLog {
  /** A buffer that is cut into many frames, or shared, has any number of calls. */
  private static final int MOST_CALLS = 64;

  /**
   * A retain or a release, and those before it.
   *
   * @param references how many it added, or if negative dropped
   * @param sliceLength the bytes of the slice that a retain was for, or -1
   */
  public record Change(
      int references, Trace trace, int sliceLength, int number, @Nullable Change before) {}

  /** The release that came last. */
  public record Release(Trace trace, String thread, @Nullable Handler handler, long at) {}

  /** How much is traced. */
  enum Detail {
    ALLOCATION,
    LAST_RELEASE,
    EVERY_CALL
  }

  private final LeakTracker tracker;
  private final Trace allocation;
  private final Detail detail;

  private volatile @Nullable Change lastCall;
  private volatile @Nullable Release lastRelease;
  private int lastSliceLength = -1;
  private int viewsEnded;

  /** Written by whoever has the buffer, with no ordering: a report may show the touch before. */
  @Nullable Handler handler;

  /** What a release ends that isn't the last. */
  Ending lesserEnding = Ending.NOTHING;

  ReferenceLog(LeakTracker tracker, Trace allocation, Detail detail) {
    this.tracker = tracker;
    this.allocation = allocation;
    this.detail = detail;
  }

  /** Notes a new slice, which a retain may follow. */
  public void sliced(int length) {
    lastSliceLength = length;
  }

  public void retained(int references) {
    if (tracesCalls()) {
      try {
        add(references, tracker.newTrace());
      } catch (OutOfMemoryError | StackOverflowError e) {
        tracker.countDropped();
      }
    }
  }

  /** What a release ends. */
  public enum Ending {
    NOTHING,
    /** Perhaps a view with a count of its own. A buffer that is shared has any number of them. */
    A_VIEW,
    THE_BUFFER
  }

  /** Notes a release that is about to happen. */
  public void releasing(int references, Ending ends) {
    boolean last = ends != Ending.NOTHING && detail != Detail.ALLOCATION;
    if (last && ends == Ending.A_VIEW && viewsEnded++ >= MOST_CALLS) {
      viewsEnded = MOST_CALLS;
      lastRelease = null; // An earlier one would name the wrong line.
      last = false;
    }
    if (tracesCalls() || last) {
      try {
        Trace trace = tracker.newTrace();
        if (tracesCalls()) {
          add(-references, trace);
        }
        if (last) {
          lastRelease =
              new Release(trace, Thread.currentThread().getName(), handler, tracker.now());
        }
      } catch (OutOfMemoryError | StackOverflowError e) {
        tracker.countDropped();
      }
    }
  }

  private boolean tracesCalls() {
    Change last = lastCall;
    return detail == Detail.EVERY_CALL && (last == null || last.number < MOST_CALLS);
  }

  private void add(int references, Trace trace) {
    Change last = lastCall;
    int number = last == null ? 1 : last.number + 1;
    lastCall = new Change(references, trace, references > 0 ? lastSliceLength : -1, number, last);
    lastSliceLength = -1;
    tracker.closeLook().countTrace();
  }

  /** Whether the {@link #calls} are all there are, up to their bound. */
  public boolean hasEveryCall() {
    return detail == Detail.EVERY_CALL;
  }

  /** The oldest first. */
  public List<Change> calls() {
    List<Change> calls = new ArrayList<>();
    for (Change call = lastCall; call != null; call = call.before) {
      calls.add(0, call);
    }
    return calls;
  }

  /** Whether {@link #read} has nothing to do. */
  public boolean isRead() {
    Change last = lastCall;
    Release release = lastRelease;
    return allocation.isRead()
        && (last == null || last.trace.isRead())
        && (release == null || release.trace.isRead());
  }

  /** Reads the traces, which then take far less Java heap and keep no class alive. */
  public void read() {
    allocation.read();
    calls().forEach(call -> call.trace.read());
    Release release = lastRelease;
    if (release != null) {
      release.trace.read();
    }
  }

  /** About how many traces it has. */
  public int size() {
    Change last = lastCall;
    return last == null ? 1 : 1 + last.number;
  }

  public Trace allocation() {
    return allocation;
  }

  public @Nullable Release lastRelease() {
    return lastRelease;
  }
}
