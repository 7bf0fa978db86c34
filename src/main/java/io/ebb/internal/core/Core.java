package io.ebb.internal.core;

import io.ebb.internal.buffer.BufferSource;
import io.ebb.internal.buffer.Diagnostics;
import io.ebb.internal.buffer.Wiper;
import io.ebb.internal.guard.ShadowGuard;
import io.ebb.internal.heap.Limit;
import io.ebb.internal.heap.Pool;
import io.ebb.internal.heap.PoolStats;
import io.ebb.internal.heap.Usage;
import io.ebb.internal.leak.LeakTracker;
import io.ebb.internal.leak.ScopeLedger;
import io.ebb.internal.leak.Tracking;
import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.ArrayOs;
import io.ebb.internal.os.Clock;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.OsDetector;
import io.ebb.internal.release.ReleaserThread;
import io.ebb.internal.report.Findings;
import io.ebb.internal.report.LeakReporter;
import io.ebb.internal.report.Totals;
import io.ebb.internal.sampling.CountSampler;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One allocator's parts, and their life from the first pass to the close.
 *
 * <p>Nothing here leads to the public allocator object, while each buffer and scope does. So once
 * that object is collected, nobody can use these parts, and the releaser closes them.
 */
public final class Core {
  /** Guarding a buffer takes about 40 µs, so this is under 1% of a thread. */
  private static final int GUARDED_PER_SECOND = 100;

  private static final int PASSES_PER_DELAY = 4;
  private static final long MIN_PAUSE = TimeUnit.MILLISECONDS.toNanos(5);
  private static final long MAX_PAUSE = TimeUnit.SECONDS.toNanos(1);

  private static final AtomicBoolean WARNED_OF_FALLBACK = new AtomicBoolean();

  private final @Nullable Duration releaseDelay;
  private final Os os;
  private final Clock clock;
  private final Limit limit;
  private final Pool direct;
  private final Pool heap;
  private final @Nullable GuardMemory guard;
  private final Diagnostics diagnostics;
  private final LeakReporter leaks;
  private final Refusals refusals;
  private final AtomicLong passes = new AtomicLong();

  private volatile @Nullable ReleaserThread releaser;
  private volatile boolean closed;

  /** Guarded by this object's monitor. */
  private boolean partsClosed;

  public Core(Settings settings, Os os, Clock clock) {
    this(settings, os, clock, new SharedLimit());
  }

  public Core(Settings settings, Os os, Clock clock, SharedLimit shared) {
    this.releaseDelay = settings.releaseDelay();
    this.os = os;
    warnOfFallback(os);
    this.clock = clock;
    limit = new Limit(settings.maxDirectMemory(), shared.held());
    guard = GuardMemory.open(settings.guard(), limit);
    LeakTracker tracker = new LeakTracker(settings.leakTracking(), clock::nanoTime);
    leaks = new LeakReporter(tracker, this::totals, FlightEvents::leak);
    refusals = new Refusals(limit, leaks, clock);
    diagnostics = diagnostics(settings, tracker, guard == null ? null : guard.guard(), clock);
    direct = new Pool(os, limit, new DirectShortage());
    heap = new Pool(new ArrayOs(), new Limit(Long.MAX_VALUE, new AtomicLong()), new HeapShortage());
  }

  private static void warnOfFallback(Os os) {
    String warning = OsDetector.fallbackWarning(os);
    if (warning != null && WARNED_OF_FALLBACK.compareAndSet(false, true)) {
      InternalLoggerFactory.getInstance(OsDetector.class).warn(warning);
    }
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

  public BufferSource newSource(@Nullable ScopeLedger scope, Supplier<ByteBufAllocator> allocator) {
    return new BufferSource(direct, heap, diagnostics, scope, allocator);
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
    releaser = thread;
    thread.start();
  }

  /** The nanoseconds to wait before the next pass. */
  public long pause() {
    if (releaseDelay == null) {
      return MAX_PAUSE;
    }
    boolean hurried = direct.sweeper().isHurried() || heap.sweeper().isHurried();
    long pause = releaseDelay.toNanos() / PASSES_PER_DELAY / (hurried ? 4 : 1);
    return Math.max(MIN_PAUSE, Math.min(MAX_PAUSE, pause));
  }

  /** One pass of the releaser. Only one thread may run passes. */
  public void pass() {
    if (closed) {
      finishClosing();
      return;
    }
    leaks.pass();
    if (releaseDelay == null) {
      direct.sweeper().tidy();
      heap.sweeper().tidy();
      return;
    }
    long now = clock.nanoTime();
    long delay = releaseDelay.toNanos();
    long bytes = direct.sweeper().pass(now, delay) + heap.sweeper().pass(now, delay);
    bytes += giveBackGuardPages();
    passes.incrementAndGet();
    FlightEvents.releaserPass(clock.nanoTime() - now, bytes, limit.held());
  }

  public long trim() {
    long before = givenBackBytes();
    // One loop waiting for another could deadlock, and would stall its channels in any case.
    if (NettyInternals.currentEventLoop() == null) {
      direct.sweeper().awaitFlush();
      heap.sweeper().awaitFlush();
    }
    reclaimDirect();
    heap.sweeper().reclaim();
    return givenBackBytes() - before;
  }

  private void reclaimDirect() {
    direct.sweeper().reclaim();
    giveBackGuardPages();
  }

  private long giveBackGuardPages() {
    return guard == null ? 0 : guard.giveBack();
  }

  public void close() {
    closed = true;
    ReleaserThread thread = releaser;
    if (finishClosing() && thread != null && NettyInternals.currentEventLoop() == null) {
      thread.awaitEnd();
    }
  }

  /**
   * Closes the parts, and then stops the releaser. So if a cache is out of reach or the Java heap
   * is full, the releaser stays, and its passes try again.
   */
  private synchronized boolean finishClosing() {
    if (!partsClosed) {
      leaks.close();
      boolean directClosed = direct.sweeper().close();
      boolean heapClosed = heap.sweeper().close();
      if (guard != null) {
        guard.guard().close();
      }
      partsClosed = directClosed && heapClosed;
    }
    ReleaserThread thread = releaser;
    if (partsClosed && thread != null) {
      thread.stop();
    }
    return partsClosed;
  }

  public boolean isClosed() {
    return closed;
  }

  public LeakReporter leaks() {
    return leaks;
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

  public long maxDirectMemory() {
    return limit.max();
  }

  /** This allocator's part of {@link SharedLimit#held}. */
  public AtomicLong ownHeldBytes() {
    return limit.ownCount();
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
    directStats().validate(guard == null ? 0 : guard.guard().heldBytes(), guard != null);
    heapStats().validate(0, false);
  }

  private final class DirectShortage implements Pool.Shortage {
    @Override
    public void reclaim() {
      reclaimDirect();
    }

    @Override
    public OutOfMemoryError refuse(int size) {
      return refusals.refuse(size, Math.max(0, directStats().usage().liveBytes()));
    }
  }

  private final class HeapShortage implements Pool.Shortage {
    @Override
    public void reclaim() {
      heap.sweeper().reclaim();
    }

    @Override
    public OutOfMemoryError refuse(int size) {
      return new OutOfMemoryError("Ebb can't allocate " + size + " bytes of Java heap");
    }
  }
}
