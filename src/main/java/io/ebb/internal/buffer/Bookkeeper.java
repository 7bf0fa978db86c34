package io.ebb.internal.buffer;

import io.ebb.internal.jvm.StripedCounters;
import io.ebb.internal.leak.LeakRecord;
import io.ebb.internal.leak.LeakRecord.Subject;
import io.ebb.internal.leak.LeakTracker;
import io.ebb.internal.leak.Leakable;
import io.ebb.internal.leak.Leakable.Kind;
import io.ebb.internal.leak.ReferenceLog;
import io.ebb.internal.leak.Sampler;
import io.ebb.internal.leak.ScopeLedger;
import io.ebb.internal.leak.Tracking;
import io.ebb.internal.netty.LeakRelay;
import io.ebb.internal.pool.Pool;
import io.netty.util.IllegalReferenceCountException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a scope's counts and the leak records in step with the buffers. Any thread may call this.
 */
final class Bookkeeper {
  /** A composite's components are buffers in their own right, whoever made them. */
  private static final Leakable NO_MEMORY =
      new Leakable() {
        @Override
        public int bytes() {
          return 0;
        }

        @Override
        public boolean reclaim() {
          return true;
        }
      };

  private final LeakTracker tracker;
  private final Placer placer;
  private final Pool directPool;
  private final @Nullable ScopeLedger scope;
  private final @Nullable StripedCounters accountBytes;

  Bookkeeper(
      LeakTracker tracker,
      Placer placer,
      Pool directPool,
      @Nullable ScopeLedger scope,
      @Nullable StripedCounters accountBytes) {
    this.tracker = tracker;
    this.placer = placer;
    this.directPool = directPool;
    this.scope = scope;
    this.accountBytes = accountBytes;
  }

  boolean isTracking() {
    return tracker.tracking() != Tracking.OFF;
  }

  /** How many buffers the next one of this size stands for, or 0 if it needs no record. */
  double draw(Pool pool, int size) {
    Tracking tracking = tracker.tracking();
    if (tracking != Tracking.SAMPLED) {
      return tracking == Tracking.ALL ? 1 : 0;
    }
    float cost = tracker.sampler().costOf(size);
    return pool.picks(cost) ? tracker.sampler().weigh(size, cost) : 0;
  }

  void made(EbbBuffer buffer, double weight) {
    if (buffer.details != null) {
      buffer.details.nettysTracker = LeakRelay.track(buffer); // First: the detector may refuse.
    }
    if (buffer.details != null && weight > 0) {
      tracker.sizes().add(buffer.capacity(), weight);
      track(buffer, buffer.details, weight, false);
    }
    count(1, buffer.capacity());
  }

  private void track(EbbBuffer buffer, BufferDetails details, double weight, boolean grown) {
    Kind kind = buffer.isDirect() ? Kind.DIRECT : Kind.HEAP;
    LeakRecord record = tracker.track(buffer, new Subject(details, kind, grown, scope), weight);
    details.record = record;
    details.log = record == null ? null : record.log();
  }

  /** Follows a resize that has the memory, but has yet to set the capacity. It never fails. */
  void resized(EbbBuffer buffer, int newSize) {
    count(0, newSize - buffer.capacity());
    if (Sampler.bandOf(newSize) > Sampler.bandOf(buffer.capacity()) && isTracking()) {
      // The new draw replaces the old one, hit or miss. Keeping both would count such buffers
      // twice.
      double weight = draw(buffer.pool(), newSize);
      if (weight > 0) {
        trackGrown(buffer, newSize, weight);
      } else {
        untrack(buffer, false);
      }
    }
  }

  private void trackGrown(EbbBuffer buffer, int newSize, double weight) {
    LeakRecord record = buffer.details == null ? null : buffer.details.record;
    if (record != null && record.isListed()) {
      record.setWeight(weight);
      return;
    }
    try {
      BufferDetails details = placer.detailsFor(buffer, newSize);
      buffer.details = details;
      track(buffer, details, weight, true);
    } catch (OutOfMemoryError | StackOverflowError e) {
      tracker.countDropped();
    }
  }

  void untrack(EbbBuffer buffer, boolean released) {
    BufferDetails details = buffer.details;
    if (details != null && details.record != null) {
      if (released) {
        tracker.released(details.record);
      } else {
        tracker.untrack(details.record);
      }
      details.record = null; // It leads to other records, and a released buffer may be kept.
    }
  }

  void released(EbbBuffer buffer) {
    count(-1, -buffer.capacity());
  }

  /** The record of a new composite, if it gets one. */
  @Nullable LeakRecord madeComposite(Object composite) {
    double weight = draw(directPool, 0);
    if (weight == 0) {
      return null;
    }
    LeakRecord record =
        tracker.track(composite, new Subject(NO_MEMORY, Kind.COMPOSITE, false, scope), weight);
    if (record != null && scope != null) {
      scope.countTrackedComposites(1);
    }
    return record;
  }

  void releasedComposite(LeakRecord record) {
    tracker.released(record);
    if (scope != null) {
      scope.countTrackedComposites(-1);
    }
  }

  /** Adds what is known of a released buffer to the exception for its use, and returns that. */
  IllegalReferenceCountException explain(
      IllegalReferenceCountException fault, @Nullable ReferenceLog log) {
    tracker.faults().note(fault, log);
    return fault;
  }

  private void count(int buffers, int bytes) {
    if (scope != null) {
      scope.count(buffers, bytes);
    }
    if (accountBytes != null) {
      accountBytes.add(0, bytes);
    }
  }
}
