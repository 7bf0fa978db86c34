package io.ebb.internal.diagnostics;

import io.ebb.internal.diagnostics.backlog.Backlogs;
import io.ebb.internal.diagnostics.guard.GuardSampler;
import io.ebb.internal.diagnostics.guard.Shadow;
import io.ebb.internal.diagnostics.guard.ShadowGuard;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.diagnostics.leak.Requests;
import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.process.ProcessMemory;
import io.ebb.internal.diagnostics.process.ResidentHistory;
import io.ebb.internal.diagnostics.process.UnpooledBuffers;
import io.ebb.internal.diagnostics.report.LeakReporter;
import io.ebb.internal.diagnostics.report.Totals;
import io.ebb.internal.jvm.Clock;
import io.ebb.internal.memory.buffer.Watcher;
import io.ebb.internal.memory.cache.Usage;
import io.ebb.internal.memory.pool.PoolStats;
import io.ebb.internal.memory.space.Limit;
import io.ebb.internal.os.Os;
import io.ebb.internal.settings.PropertyReader;
import io.ebb.internal.settings.Settings;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One allocator's diagnostics, put together. Any thread may call this, except {@link #pass}. */
public final class Diagnostics {

  private static final InternalLogger logger = InternalLoggerFactory.getInstance(Diagnostics.class);

  final LeakTracker tracker;
  final @Nullable ShadowGuard guard;

  private final Limit limit;
  private final Supplier<PoolStats> pool;
  private final Clock clock;
  private final boolean limitIsNettys;

  /** Picks the buffers to guard. Null for all of them. */
  private final @Nullable GuardSampler guardSampler;

  private final LeakReporter leaks;
  private final Backlogs backlogs = new Backlogs();
  private final Refusals refusals;

  // Null without the agent.
  private volatile @Nullable UnpooledBuffers unpooled;
  private volatile @Nullable ResidentHistory residentHistory;

  /**
   * Starts the tracker, and the guard if that is on.
   *
   * @param pool isn't asked before the first buffer or pass
   */
  public Diagnostics(Settings settings, Os os, Clock clock, Limit limit, Supplier<PoolStats> pool) {
    this.limit = limit;
    this.pool = pool;
    this.clock = clock;
    limitIsNettys = settings.limitIsNettys();
    guard = openGuard(settings.guard(), limit);
    boolean sampled = settings.guard() == Tracking.SAMPLED;
    guardSampler = sampled ? new GuardSampler(clock) : null;
    tracker =
        new LeakTracker(
            settings.leakTracking(), new Requests(settings.requestPaths()), clock::nanoTime);
    leaks =
        new LeakReporter(
            tracker,
            this::totals,
            backlogs::unwrittenBytes,
            FlightEvents::leak,
            os::isNearMemoryLimit);
    refusals =
        new Refusals(limit, limitIsNettys, leaks, backlogs, new LastResort(this, clock), clock);
    if (guard != null) {
      limit.addReclaimer(room -> giveBack());
    }
  }

  /** Null if the guard is off, or only sampled and impossible here. */
  private static @Nullable ShadowGuard openGuard(Tracking level, Limit limit) {
    try {
      return level == Tracking.OFF ? null : ShadowGuard.open(limit);
    } catch (UnsupportedOperationException e) {
      if (level == Tracking.ALL) {
        throw new UnsupportedOperationException(
            PropertyReader.GUARD + "=all can't work here: " + e.getMessage(), e);
      }
      // A production setting shouldn't stop a program on a developer's laptop.
      logger.warn("{}=sampled guards nothing here: {}", PropertyReader.GUARD, e.getMessage());
      return null;
    }
  }

  /**
   * Returns the watcher for a source.
   *
   * @param accountBytes also counts the live bytes, for one of the agent's accounts
   */
  public Watcher newWatcher(@Nullable ScopeLedger scope, @Nullable AtomicLong accountBytes) {
    return new BufferWatcher(this, scope, accountBytes);
  }

  @Nullable Shadow guarded(int size, @Nullable String scopeName) {
    return guard != null && (guardSampler == null || guardSampler.picks())
        ? guard.allocate(size, scopeName)
        : null;
  }

  /** This wing's part of a pass. Only one thread may run passes. */
  public void pass() {
    leaks.pass();
    UnpooledBuffers buffers = unpooled;
    if (buffers != null && limitIsNettys && buffers.heldBytes() > limit.max() / 16) {
      buffers.recountCollected();
    }
    ResidentHistory history = residentHistory;
    if (history != null) {
      history.tick();
    }
  }

  /** Gives back the guard's free pages, and returns their bytes. */
  public long giveBack() {
    return guard == null ? 0 : guard.giveBackFreePages();
  }

  /** It may be called again, and then frees what has been collected since. */
  public void close() {
    leaks.close();
    if (guard != null) {
      guard.close();
    }
  }

  private Totals totals() {
    Usage usage = pool.get().usage();
    long headroom = Math.max(0, limit.max() - Math.max(0, pool.get().direct().liveBytes()));
    return new Totals(Math.max(0, usage.liveBuffers()), Math.max(0, usage.liveBytes()), headroom);
  }

  public LeakReporter leaks() {
    return leaks;
  }

  public Backlogs backlogs() {
    return backlogs;
  }

  public Refusals refusals() {
    return refusals;
  }

  public @Nullable ShadowGuard guard() {
    return guard;
  }

  /** With these buffers in sight, it can also be told whether a growth is Netty's. */
  public UnpooledBuffers watchUnpooled() {
    UnpooledBuffers buffers = new UnpooledBuffers(tracker);
    unpooled = buffers;
    if (limitIsNettys) {
      limit.shareWith(buffers::heldBytes);
    }
    LongSupplier nettysBytes = () -> pool.get().heldBytes() + buffers.unreleasedBytes();
    residentHistory = new ResidentHistory(clock, ProcessMemory::residentBytes, nettysBytes);
    return buffers;
  }

  public @Nullable UnpooledBuffers unpooled() {
    return unpooled;
  }

  public ResidentHistory.@Nullable Reading residentChange() {
    ResidentHistory history = residentHistory;
    return history == null ? null : history.change();
  }
}
