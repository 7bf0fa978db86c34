package io.ebb.internal.diagnostics;

import io.ebb.internal.diagnostics.leak.BufferWatch;
import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.leak.LeakRecord.Subject;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import io.ebb.internal.diagnostics.leak.Sampler;
import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.leak.UseTracer;
import io.ebb.internal.memory.buffer.EbbBuffer;
import io.ebb.internal.memory.buffer.Loan;
import io.ebb.internal.memory.buffer.Remains;
import io.ebb.internal.memory.buffer.Watcher;
import io.ebb.internal.netty.LeakRelay;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.IllegalReferenceCountException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the leak records, the guard, and a scope's or an account's counts in step with the buffers
 * of one source. Any thread may call this.
 */
final class BufferWatcher implements Watcher {
  private final Diagnostics diagnostics;
  private final LeakTracker tracker;
  private final @Nullable ScopeLedger scope;
  private final @Nullable AtomicLong accountBytes;
  private final boolean hearsOfAll;

  BufferWatcher(
      Diagnostics diagnostics, @Nullable ScopeLedger scope, @Nullable AtomicLong accountBytes) {
    this.diagnostics = diagnostics;
    this.tracker = diagnostics.tracker;
    this.scope = scope;
    this.accountBytes = accountBytes;
    hearsOfAll =
        scope != null
            || accountBytes != null
            || diagnostics.guard != null
            || LeakRelay.COUNTS_EVERY_BUFFER;
  }

  @Override
  public int costOf(int size) {
    return hearsOfAll ? ALWAYS : tracker.costOf(size);
  }

  @Override
  public long newAllowance() {
    return Sampler.newAllowance();
  }

  @Override
  public @Nullable Loan lend(int size) {
    return diagnostics.guarded(size, scope == null ? null : scope.name());
  }

  @Override
  public @Nullable Watch made(ByteBuf buffer, int cost) {
    int size = buffer.capacity();
    double weight = cost == ALWAYS ? tracker.draw(size) : tracker.sampler().weigh(size, cost);
    BufferWatch watch = weight > 0 || LeakRelay.COUNTS_EVERY_BUFFER ? new BufferWatch() : null;
    if (watch != null) {
      watch.nettysTracker = LeakRelay.track(buffer); // First: the detector may refuse.
      if (weight > 0) {
        tracker.sizes().add(size, weight);
        track(buffer, watch, weight, false);
      }
    }
    if (buffer instanceof EbbBuffer) {
      count(1, size);
    } else if (scope != null && watch != null && watch.record != null) {
      scope.countTrackedComposites(1);
    }
    return watch;
  }

  @Override
  public ByteBuf handOut(ByteBuf buffer, @Nullable Watch watch) {
    // Any composite may come to hold a tracked buffer.
    boolean tracked =
        buffer instanceof CompositeByteBuf
            || (watch instanceof BufferWatch own && own.record != null);
    return tracked && tracker.tracking() != Tracking.OFF && tracker.tracesReadsAndWrites()
        ? UseTracer.wrap(buffer)
        : buffer;
  }

  private void track(ByteBuf buffer, BufferWatch watch, double weight, boolean grown) {
    Kind kind = Kind.COMPOSITE;
    if (buffer instanceof EbbBuffer own) {
      kind = buffer.isDirect() ? Kind.DIRECT : Kind.HEAP;
      if (watch.remains == null) {
        watch.remains = new Remains(own);
        // Nobody has noted its views so far. But one that turns huge has moved, and left them
        // behind.
        if (grown && own.capacity() <= LeakTracker.ALWAYS_TRACKED_ABOVE) {
          watch.remains.expose();
        }
      }
    }
    watch.setRecord(tracker.track(buffer, new Subject(watch, kind, grown, scope), weight));
  }

  @Override
  public @Nullable Watch resized(EbbBuffer buffer, @Nullable Watch old, int oldCapacity) {
    BufferWatch watch = (BufferWatch) old;
    if (watch != null && watch.remains != null) {
      watch.remains.follow(buffer);
    }
    count(0, buffer.capacity() - oldCapacity);
    boolean turnsHuge =
        oldCapacity <= LeakTracker.ALWAYS_TRACKED_ABOVE
            && buffer.capacity() > LeakTracker.ALWAYS_TRACKED_ABOVE;
    if (!turnsHuge
        && (Sampler.bandOf(buffer.capacity()) <= Sampler.bandOf(oldCapacity)
            || tracker.tracking() == Tracking.OFF)) {
      return watch;
    }
    // The new draw replaces the old one, hit or miss. Keeping both would count such buffers twice.
    double weight = tracker.draw(buffer.capacity());
    LeakRecord record = watch == null ? null : watch.record;
    if (record != null && record.isListed()) {
      record.setWeight(weight);
      if (weight == 0) {
        tracker.untrack(record);
      }
    } else if (weight > 0) {
      try {
        watch = watch != null ? watch : new BufferWatch();
        track(buffer, watch, weight, true);
      } catch (OutOfMemoryError | StackOverflowError e) {
        tracker.countDropped(); // The buffer has grown, and its caller must not hear otherwise.
      }
    }
    return noteGrowth(buffer, watch);
  }

  private static @Nullable Watch noteGrowth(EbbBuffer buffer, @Nullable BufferWatch watch) {
    if (watch != null && watch.record != null) {
      watch.record.journey().grew(buffer);
    }
    return watch;
  }

  @Override
  public void released(ByteBuf buffer, @Nullable Watch ended) {
    BufferWatch watch = (BufferWatch) ended;
    LeakRecord record = watch == null ? null : watch.record;
    if (watch != null && record != null) {
      tracker.released(record);
      // A released buffer may be kept, and these lead to other records and to its memory.
      watch.record = null;
      watch.remains = null;
    }
    if (buffer instanceof EbbBuffer) {
      count(-1, -buffer.capacity());
    } else if (scope != null && record != null) {
      scope.countTrackedComposites(-1);
    }
    if (watch != null && watch.nettysTracker != null) {
      watch.nettysTracker.close(buffer); // Last, because it is a user's code and may throw.
    }
  }

  @Override
  public void misused(IllegalReferenceCountException fault, @Nullable Watch watch) {
    tracker.faults().note(fault, watch == null ? null : ((BufferWatch) watch).log);
  }

  private void count(int buffers, int bytes) {
    if (scope != null) {
      scope.count(buffers, bytes);
    }
    if (accountBytes != null) {
      accountBytes.addAndGet(bytes);
    }
  }
}
