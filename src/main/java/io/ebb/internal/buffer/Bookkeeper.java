package io.ebb.internal.buffer;

import io.ebb.internal.leak.LeakTracker;
import io.ebb.internal.leak.ScopeLedger;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a scope's counts and the leak records in step with the buffers. Any thread may call this.
 */
final class Bookkeeper {
  private final LeakTracker tracker;
  private final @Nullable ScopeLedger scope;

  Bookkeeper(LeakTracker tracker, @Nullable ScopeLedger scope) {
    this.tracker = tracker;
    this.scope = scope;
  }

  boolean isTracking() {
    return tracker.isOn();
  }

  void made(EbbBuffer buffer, int weight) {
    if (buffer.watch != null && weight > 0) {
      buffer.watch.record = tracker.track(buffer, buffer.watch, weight, scope);
    }
    count(1, buffer.capacity());
  }

  void resized(EbbBuffer buffer, int newSize) {
    count(0, newSize - buffer.capacity());
  }

  void untrack(EbbBuffer buffer) {
    if (buffer.watch != null && buffer.watch.record != null) {
      tracker.untrack(buffer.watch.record);
    }
  }

  void released(EbbBuffer buffer) {
    count(-1, -buffer.capacity());
  }

  private void count(int buffers, int bytes) {
    if (scope != null) {
      scope.count(buffers, bytes);
    }
  }
}
