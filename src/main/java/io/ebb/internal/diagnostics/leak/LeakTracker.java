package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.diagnostics.leak.ReferenceLog.Detail;
import io.ebb.internal.jvm.Threads;
import io.ebb.internal.memory.buffer.Watcher;
import io.ebb.internal.netty.NettyInternals;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;
import java.lang.ref.ReferenceQueue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Keeps a record for some or all of an allocator's live buffers. Any thread may call this. */
public final class LeakTracker {
  /** Beyond this, new buffers go untracked: the old records are the ones that show a leak. */
  public static final int MAX_RECORDS = 65_536;

  /** Netty's larger buffers go when they are collected, so Ebb's have to, at any level. */
  public static final int ALWAYS_TRACKED_ABOVE = 4 << 20;

  /** A stack trace in a framework takes up to 20 µs, so this is about 1% of a thread. */
  private static final int SAMPLES_PER_SECOND = 500;

  private static final String NETTYS_INTERVAL = "io.netty.leakDetection.samplingInterval";
  private static final int DEFAULT_INTERVAL = 128;

  /** Set by the code that the agent adds to tests, when a leak is to fail the build. */
  public static final String RUNNING_TEST = "ebb.runningTest";

  private static final boolean TRACES_RELEASES =
      NettyInternals.booleanProperty("io.netty.leakDetection.trackClose", true);

  private static final int RELEASED_LOGS = 256;

  final Requests requests;

  private final @Nullable Tracking setting;
  private final LongSupplier clock;
  private final CloseLook closeLook;
  private final Faults faults = new Faults(this);

  /** The latest buffers whose every call was traced, to show what a sound one looks like. */
  private final AtomicReferenceArray<@Nullable ReferenceLog> released =
      new AtomicReferenceArray<>(RELEASED_LOGS);

  private final Sampler sampler;
  private final SizeHistogram sizes = new SizeHistogram();
  private final Stacks stacks = new Stacks();
  private final ReferenceQueue<Object> collected = new ReferenceQueue<>();
  private final RecordList[] lists = new RecordList[Threads.STRIPES];
  private final AtomicInteger records = new AtomicInteger();
  private final AtomicLong dropped = new AtomicLong();

  /** Null to follow Netty's leak level. Only a {@link TrackingBoost} changes it. */
  volatile @Nullable Tracking chosen;

  /**
   * Creates a tracker.
   *
   * @param chosen null to follow Netty's leak level
   */
  public LeakTracker(@Nullable Tracking chosen, Requests requests, LongSupplier clock) {
    this.requests = requests;
    this.setting = chosen;
    this.chosen = chosen;
    this.clock = clock;
    int oneIn = Math.max(1, NettyInternals.intProperty(NETTYS_INTERVAL, DEFAULT_INTERVAL));
    sampler = new Sampler(oneIn, SAMPLES_PER_SECOND, clock);
    closeLook = new CloseLook(sampler, clock.getAsLong());
    released.setRelease(0, null); // The JVM links each call on first use, with Java heap.
    Arrays.setAll(lists, index -> new RecordList());
  }

  public Tracking tracking() {
    Tracking tracking = chosen;
    return tracking != null ? tracking : Tracking.ofNetty();
  }

  /** What a buffer of this size takes from its thread's allowance. */
  public int costOf(int size) {
    if (size > ALWAYS_TRACKED_ABOVE) {
      return Watcher.ALWAYS;
    }
    Tracking tracking = tracking();
    if (tracking == Tracking.SAMPLED) {
      return sampler.costOf(size);
    }
    return tracking == Tracking.ALL ? Watcher.ALWAYS : 0;
  }

  /** Decides on a buffer with no allowance: how many it stands for, or 0 if it needs no record. */
  public double draw(int size) {
    int cost = costOf(size);
    if (cost == 0 || cost == Watcher.ALWAYS) {
      return cost == 0 ? 0 : 1;
    }
    return Sampler.picks(cost) ? sampler.weigh(size, cost) : 0;
  }

  public Sampler sampler() {
    return sampler;
  }

  public SizeHistogram sizes() {
    return sizes;
  }

  /** Records a buffer with the caller's stack. Null if there are too many records. */
  public @Nullable LeakRecord track(Object buffer, LeakRecord.Subject subject, double weight) {
    if (records.get() < MAX_RECORDS) {
      int stripe = Threads.currentStripe();
      ReferenceLog log = new ReferenceLog(this, newTrace(), detailOfANewLog());
      LeakRecord record = new LeakRecord(buffer, collected, stripe, subject, this, log);
      record.setWeight(weight);
      if (records.incrementAndGet() <= MAX_RECORDS) {
        lists[stripe].add(record);
        return record;
      }
      records.decrementAndGet();
    }
    countDropped();
    return null;
  }

  boolean tracesUses() {
    return tracking() == Tracking.ALL
        || ResourceLeakDetector.getLevel().compareTo(Level.ADVANCED) >= 0;
  }

  /** Whether a tracked buffer that is made now has its reads and writes traced too. */
  public boolean tracesReadsAndWrites() {
    return ResourceLeakDetector.getLevel().compareTo(Level.ADVANCED) >= 0
        || ((closeLook.isOnForGrowth() || (chosen == Tracking.ALL && setting != Tracking.ALL))
            && closeLook.hasTracesLeft());
  }

  private Detail detailOfANewLog() {
    if (!TRACES_RELEASES || !(closeLook.isOn() || tracesUses())) {
      return Detail.ALLOCATION;
    }
    return closeLook.hasTracesLeft() ? Detail.EVERY_CALL : Detail.LAST_RELEASE;
  }

  Trace newTrace() {
    return traceOf(new Throwable());
  }

  Trace traceOf(Throwable where) {
    return new Trace(stacks, where);
  }

  @Nullable String runningTest() {
    try {
      return tracking() == Tracking.ALL ? System.getProperty(RUNNING_TEST) : null;
    } catch (SecurityException e) {
      return null;
    }
  }

  public CloseLook closeLook() {
    return closeLook;
  }

  /** Whether a look would show what the level doesn't. It never raises tracking from off. */
  public boolean canLookCloser() {
    return TRACES_RELEASES && tracking() == Tracking.SAMPLED;
  }

  public Faults faults() {
    return faults;
  }

  /** Forgets the record of a buffer that was released. It needs no Java heap. */
  public void released(LeakRecord record) {
    if (untrack(record) && record.log().hasEveryCall()) {
      released.setRelease(record.hashCode() & (RELEASED_LOGS - 1), record.log());
    }
  }

  /** Some of the latest buffers that were released, and whose every call was traced. */
  public List<ReferenceLog> releasedLogs() {
    List<ReferenceLog> logs = new ArrayList<>();
    for (int index = 0; index < RELEASED_LOGS; index++) {
      ReferenceLog log = released.get(index);
      if (log != null) {
        logs.add(log);
      }
    }
    return logs;
  }

  /** Forgets a record. False if that was done before. It needs no Java heap. */
  public boolean untrack(LeakRecord record) {
    boolean removed = lists[record.stripe].remove(record);
    if (removed) {
      records.decrementAndGet();
    }
    return removed;
  }

  /**
   * Whether sampling will soon have no room for a new site, unless records are {@link #thin}ned.
   */
  public boolean isCrowded() {
    return records.get() > MAX_RECORDS / 4 * 3 && tracking() != Tracking.ALL;
  }

  /** Forgets about half of these records, light ones first, and gives their weight to the rest. */
  public void thin(List<LeakRecord> crowd) {
    double kept = 2 * crowd.stream().mapToDouble(LeakRecord::mass).average().orElse(0);
    for (LeakRecord record : crowd) {
      double chance = Math.min(1, record.mass() / kept);
      if (ThreadLocalRandom.current().nextDouble() < chance) {
        record.setWeight(record.weight() / chance);
      } else {
        untrack(record);
      }
    }
  }

  /** The record of a buffer that was collected unreleased, if there is another. */
  public @Nullable LeakRecord pollCollected() {
    LeakRecord record = (LeakRecord) collected.poll();
    while (record != null && !untrack(record)) {
      record = (LeakRecord) collected.poll();
    }
    return record;
  }

  public List<LeakRecord> records(Predicate<LeakRecord> wanted) {
    List<LeakRecord> found = new ArrayList<>();
    for (RecordList list : lists) {
      list.collect(wanted, found);
    }
    return found;
  }

  public void countDropped() {
    dropped.incrementAndGet();
  }

  public long dropped() {
    return dropped.get();
  }

  public long now() {
    return clock.getAsLong();
  }
}
