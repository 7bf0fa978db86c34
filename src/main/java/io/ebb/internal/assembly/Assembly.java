package io.ebb.internal.assembly;

import io.ebb.internal.buffer.BufferSource;
import io.ebb.internal.buffer.Diagnostics;
import io.ebb.internal.buffer.Replaced;
import io.ebb.internal.buffer.Wiper;
import io.ebb.internal.cache.CacheBudget;
import io.ebb.internal.cache.Usage;
import io.ebb.internal.guard.ShadowGuard;
import io.ebb.internal.jvm.Clock;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.jvm.StripedCounters;
import io.ebb.internal.leak.CountSampler;
import io.ebb.internal.leak.LeakTracker;
import io.ebb.internal.leak.ScopeLedger;
import io.ebb.internal.leak.Tracking;
import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.Os;
import io.ebb.internal.pool.Pool;
import io.ebb.internal.pool.PoolStats;
import io.ebb.internal.release.Releaser;
import io.ebb.internal.release.ReleaserThread;
import io.ebb.internal.report.Findings;
import io.ebb.internal.report.LeakReporter;
import io.ebb.internal.report.Totals;
import io.ebb.internal.space.Limit;
import io.netty.buffer.ByteBufAllocator;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One allocator's parts, and their life from the first pass to the close.
 *
 * <p>Nothing here leads to the public allocator object, while each buffer and scope does. So once
 * that object is collected, nobody can use these parts, and the releaser closes them.
 */
public final class Assembly {
  /** Guarding a buffer takes about 40 µs, so this is under 1% of a thread. */
  private static final int GUARDED_PER_SECOND = 100;

  private final boolean passesGiveBack;
  private final boolean limitIsNettys;
  private final Os os;
  private final Clock clock;
  private final Limit limit;
  private final CacheBudget cacheBudget;
  private final Pool direct;
  private final Pool heap;
  private final @Nullable GuardMemory guard;
  private final Diagnostics diagnostics;
  private final LeakReporter leaks;
  private final Backlogs backlogs = new Backlogs();
  private final Refusals refusals;
  private final Releaser releaser;
  private final AtomicLong passes = new AtomicLong();

  private volatile @Nullable ReleaserThread releaserThread;
  private volatile boolean closed;

  // Null without the agent.
  private volatile @Nullable UnpooledBuffers unpooled;
  private volatile @Nullable ResidentHistory residentHistory;

  /** Held over system calls, so its waiters nap. */
  private final ShortLock closing = new ShortLock();

  /** Guarded by {@link #closing}. */
  private boolean partsClosed;

  public Assembly(Settings settings, Os os, Clock clock) {
    this(settings, os, clock, new SharedLimit());
  }

  public Assembly(Settings settings, Os os, Clock clock, SharedLimit shared) {
    this.passesGiveBack = settings.releaseDelay() != null;
    this.limitIsNettys = settings.limitIsNettys();
    this.os = os;
    this.clock = clock;
    limit = new Limit(settings.maxDirectMemory(), shared.held());
    guard = GuardMemory.open(settings.guard(), limit);
    LeakTracker tracker = new LeakTracker(settings.leakTracking(), clock::nanoTime);
    leaks = new LeakReporter(tracker, this::totals, FlightEvents::leak, os::isNearMemoryLimit);
    refusals = new Refusals(limit, limitIsNettys, leaks, backlogs, clock);
    diagnostics = diagnostics(settings, tracker, guard == null ? null : guard.guard(), clock);
    cacheBudget = new CacheBudget(limit.max(), os.pageSize(), shared.cached());
    DirectShortage shortage = new DirectShortage(limit, shared, guard, refusals);
    direct = new Pool(os, limit, cacheBudget, shortage);
    shortage.offerToOthers(direct.sweeper());
    heap = HeapShortage.newPool();
    releaser =
        new Releaser(
            List.of(direct.sweeper(), heap.sweeper()),
            settings.releaseDelay(),
            clock,
            os::isNearMemoryLimit);
  }

  private static Diagnostics diagnostics(
      Settings settings, LeakTracker tracker, @Nullable ShadowGuard guard, Clock clock) {
    boolean sampled = settings.guard() == Tracking.SAMPLED;
    return new Diagnostics(
        tracker,
        guard,
        sampled ? new CountSampler(GUARDED_PER_SECOND, clock::nanoTime) : null,
        settings.wipeWith() == null ? null : new Wiper(settings.wipeWith()));
  }

  public BufferSource newSource(
      @Nullable ScopeLedger scope,
      @Nullable StripedCounters accountBytes,
      Replaced replaced,
      Supplier<ByteBufAllocator> allocator) {
    return new BufferSource(direct, heap, diagnostics, scope, accountBytes, replaced, allocator);
  }

  /** Starts the releaser, which closes this once {@code owner} is collected. */
  public void start(Object owner) {
    Reference<Object> ownerReference = new PhantomReference<>(owner, null);
    ReleaserThread thread =
        new ReleaserThread(
            () -> {
              if (ownerReference.refersTo(null)) {
                close();
              } else {
                pass();
              }
            },
            this::pause);
    releaserThread = thread;
    thread.start();
  }

  /** The nanoseconds until the next pass. Only the thread that runs them may ask. */
  public long pause() {
    return releaser.pause();
  }

  /** Whether a burst has cut the {@link #pause} short. */
  public boolean isReleaserWoken() {
    return releaser.isWoken();
  }

  /** One pass of the releaser. Only one thread may run passes. */
  public void pass() {
    if (closed) {
      finishClosing();
      return;
    }
    if (releaser.catchUp()) {
      return;
    }
    leaks.pass();
    ResidentHistory history = residentHistory;
    if (history != null) {
      history.tick();
    }
    long start = clock.nanoTime();
    long bytes = releaser.pass();
    if (passesGiveBack) {
      bytes += giveBackGuardPages();
      passes.incrementAndGet();
      FlightEvents.releaserPass(clock.nanoTime() - start, bytes, limit.held());
    }
  }

  public long trim() {
    long before = givenBackBytes();
    releaser.trim();
    giveBackGuardPages();
    return givenBackBytes() - before;
  }

  private long giveBackGuardPages() {
    return guard == null ? 0 : guard.giveBack();
  }

  public void close() {
    closed = true;
    ReleaserThread thread = releaserThread;
    if (finishClosing() && thread != null && NettyInternals.currentEventLoop() == null) {
      thread.awaitEnd();
    }
  }

  /**
   * Closes the parts, and then stops the releaser. So if a cache is out of reach or the Java heap
   * is full, the releaser stays, and its passes try again.
   */
  private boolean finishClosing() {
    leaks.close();
    boolean done = closeParts();
    ReleaserThread thread = releaserThread;
    if (done && thread != null) {
      thread.stop();
    }
    return done;
  }

  private boolean closeParts() {
    closing.lockPatiently();
    try {
      if (!partsClosed) {
        boolean poolsClosed = releaser.close();
        if (guard != null) {
          guard.guard().close();
        }
        partsClosed = poolsClosed;
      }
      return partsClosed;
    } finally {
      closing.unlock();
    }
  }

  public boolean isClosed() {
    return closed;
  }

  public LeakReporter leaks() {
    return leaks;
  }

  public Backlogs backlogs() {
    return backlogs;
  }

  /** With these buffers in sight, it can also be told whether a growth is Netty's. */
  public UnpooledBuffers watchUnpooled() {
    UnpooledBuffers buffers = new UnpooledBuffers(diagnostics.tracker());
    unpooled = buffers;
    residentHistory =
        new ResidentHistory(
            clock,
            ProcessMemory::residentBytes,
            () -> directStats().heldBytes() + heapStats().heldBytes() + buffers.unreleasedBytes());
    return buffers;
  }

  public @Nullable UnpooledBuffers unpooled() {
    return unpooled;
  }

  public ResidentHistory.@Nullable Reading residentChange() {
    ResidentHistory history = residentHistory;
    return history == null ? null : history.change();
  }

  /** The direct memory that is held in the JDK's own buffers. */
  public long fallbackBytes() {
    return os.givesPagesBack() ? 0 : directStats().heldBytes();
  }

  public Findings leakReport() {
    return leaks.report();
  }

  private Totals totals() {
    Usage usage = usage();
    long headroom = Math.max(0, limit.max() - Math.max(0, directStats().usage().liveBytes()));
    return new Totals(Math.max(0, usage.liveBuffers()), Math.max(0, usage.liveBytes()), headroom);
  }

  public Optional<String> describeView(ByteBuffer view) {
    return guard == null ? Optional.empty() : guard.guard().describe(view);
  }

  public PoolStats directStats() {
    return direct.stats();
  }

  public PoolStats heapStats() {
    return heap.stats();
  }

  public Usage usage() {
    return directStats().usage().plus(heapStats().usage());
  }

  public long mappedBytes() {
    return directStats().mappedBytes()
        + heapStats().mappedBytes()
        + (guard == null ? 0 : guard.guard().mappedBytes());
  }

  public long givenBackBytes() {
    return directStats().givenBackBytes()
        + heapStats().givenBackBytes()
        + (guard == null ? 0 : guard.givenBackBytes());
  }

  /** The direct memory that is resident but holds no buffer. It looks at every chunk. */
  public long emptyDirectBytes() {
    return releaser.emptyBytes(direct.sweeper());
  }

  public long emptyHeapBytes() {
    return releaser.emptyBytes(heap.sweeper());
  }

  /** This allocator's part of {@link SharedLimit#held()}. It has none under Netty's limit. */
  public AtomicLong ownHeldBytes() {
    return limitIsNettys ? new AtomicLong() : limit.heldCount();
  }

  /** This allocator's part of {@link SharedLimit#cached()}. */
  public AtomicLong ownCachedBytes() {
    return limitIsNettys ? new AtomicLong() : cacheBudget.lentCount();
  }

  public long maxDirectMemory() {
    return limit.max();
  }

  public long passes() {
    return passes.get();
  }

  public long refusals() {
    return refusals.count();
  }

  public String osDescription() {
    return os.description();
  }

  public String dump() {
    StringBuilder out = new StringBuilder();
    directStats().dump("Direct memory", out);
    if (guard != null) {
      out.append("  guard: ").append(guard.guard().heldBytes()).append(" B\n");
    }
    heapStats().dump("Heap memory", out);
    return out.toString();
  }

  /** Checks every internal structure. No other thread may be using the allocator. */
  public void validate() {
    releaser.betweenPasses(
        () -> {
          directStats().validate(guard == null ? 0 : guard.guard().heldBytes(), guard != null);
          heapStats().validate(0, false);
        });
  }
}
