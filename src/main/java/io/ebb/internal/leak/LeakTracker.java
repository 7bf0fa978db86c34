package io.ebb.internal.leak;

import java.lang.ref.ReferenceQueue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a record for some or all of an allocator's live buffers. {@link LeakReporter} reads them.
 *
 * <p>Any thread may call this.
 */
public final class LeakTracker {
  /** Beyond this, new buffers go untracked: the old records are the ones that show a leak. */
  public static final int MAX_RECORDS = 65_536;

  /** A stack trace takes up to 10 µs, so this is about 1% of a thread. */
  private static final int SAMPLES_PER_SECOND = 1000;

  private final @Nullable Tracking fixed;
  private final LongSupplier clock;
  private final Sampler sampler;
  private final ReferenceQueue<Object> collected = new ReferenceQueue<>();
  private final RecordList[] lists = new RecordList[ThreadStripes.COUNT];
  private final AtomicInteger records = new AtomicInteger();
  private final AtomicLong dropped = new AtomicLong();

  /**
   * Creates a tracker.
   *
   * @param fixed null to follow Netty's leak level
   */
  public LeakTracker(@Nullable Tracking fixed, LongSupplier clock) {
    this.fixed = fixed;
    this.clock = clock;
    this.sampler = new Sampler(SAMPLES_PER_SECOND, clock);
    Arrays.setAll(lists, index -> new RecordList());
  }

  public Tracking tracking() {
    return fixed != null ? fixed : Tracking.ofNetty();
  }

  public boolean isOn() {
    return tracking() != Tracking.OFF;
  }

  /** How many buffers the next one stands for, or 0 if it needs no record. */
  public int sample() {
    Tracking tracking = tracking();
    return tracking == Tracking.OFF ? 0 : tracking == Tracking.ALL ? 1 : sampler.sample();
  }

  /** Like {@link #sample}, for one that the caller has picked as 1 in {@link Sampler#ONE_IN}. */
  public int samplePicked() {
    return sampler.thin();
  }

  /** Records a new buffer with the caller's stack. Null if there are too many records. */
  public @Nullable LeakRecord track(
      Object buffer, Leakable memory, int weight, @Nullable ScopeLedger scope) {
    if (records.get() < MAX_RECORDS) {
      RecordList list = lists[ThreadStripes.current()];
      LeakRecord record = new LeakRecord(buffer, collected, list, memory, weight, now(), scope);
      if (records.incrementAndGet() <= MAX_RECORDS) {
        list.add(record);
        return record;
      }
      records.decrementAndGet();
    }
    countDropped();
    return null;
  }

  /** Forgets a record. False if that was done before. */
  public boolean untrack(LeakRecord record) {
    boolean removed = record.list.remove(record);
    if (removed) {
      records.decrementAndGet();
    }
    return removed;
  }

  /** The record of a buffer that was collected unreleased, if there is another. */
  @Nullable LeakRecord pollCollected() {
    LeakRecord record = (LeakRecord) collected.poll();
    while (record != null && !untrack(record)) {
      record = (LeakRecord) collected.poll();
    }
    return record;
  }

  List<LeakRecord> records(Predicate<LeakRecord> wanted) {
    List<LeakRecord> found = new ArrayList<>();
    for (RecordList list : lists) {
      list.collect(wanted, found);
    }
    return found;
  }

  void countDropped() {
    dropped.incrementAndGet();
  }

  long dropped() {
    return dropped.get();
  }

  long now() {
    return clock.getAsLong();
  }
}
