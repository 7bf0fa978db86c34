package io.ebb.internal;

import io.ebb.internal.diagnostics.Diagnostics;
import io.ebb.internal.diagnostics.FlightEvents;
import io.ebb.internal.diagnostics.guard.ShadowGuard;
import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.jvm.Clock;
import io.ebb.internal.memory.buffer.BufferSource;
import io.ebb.internal.memory.buffer.BufferSource.Issuer;
import io.ebb.internal.memory.buffer.Wiper;
import io.ebb.internal.memory.pool.Pool;
import io.ebb.internal.memory.pool.PoolStats;
import io.ebb.internal.memory.release.Releaser;
import io.ebb.internal.memory.release.ReleaserThread;
import io.ebb.internal.memory.space.Limit;
import io.ebb.internal.memory.space.SharedLimit;
import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.Os;
import io.ebb.internal.settings.Settings;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One allocator's two wings, and their life from the first pass to the close.
 *
 * <p>Nothing here leads to the allocator's source of buffers, while each buffer and scope does, and
 * the allocator for as long as it is open. So once that source is collected, nobody can use these
 * parts, and the releaser closes them and ends.
 */
public final class Assembly {
  private final Settings settings;
  private final Os os;
  private final Clock clock;
  private final Limit limit;
  private final Pool pool;
  private final Releaser releaser;
  private final Diagnostics diagnostics;
  private final @Nullable Wiper wiper;
  private final AtomicLong passes = new AtomicLong();
  private volatile @Nullable ReleaserThread releaserThread;
  private volatile boolean closed;
  private volatile boolean abandoned;

  public Assembly(Settings settings, Os os, Clock clock, SharedLimit shared) {
    this.settings = settings;
    this.os = os;
    this.clock = clock;
    limit = new Limit(settings.maxDirectMemory(), shared);
    diagnostics = new Diagnostics(settings, os, clock, limit, this::stats);
    pool = new Pool(os, limit, settings.releaseDelay(), clock, diagnostics.refusals());
    releaser = pool.releaser();
    wiper = settings.wipeWith() == null ? null : new Wiper(settings.wipeWith());
  }

  public BufferSource newSource(
      @Nullable ScopeLedger scope, @Nullable AtomicLong accountBytes, Issuer issuer) {
    return new BufferSource(pool, wiper, diagnostics.newWatcher(scope, accountBytes), issuer);
  }

  /**
   * Starts the releaser. It runs until the close and the last release, or the end of the source.
   */
  public void start(BufferSource source) {
    Reference<Object> inUse = new PhantomReference<>(source, null);
    ReleaserThread thread =
        new ReleaserThread(
            () -> {
              boolean dropped =
                  inUse.refersTo(null); // Before the pass, which must be the last word.
              if (dropped) {
                closed = true;
              }
              pass();
              abandoned = dropped;
            },
            this::pause,
            () -> releaser.hasWoundDown(abandoned));
    releaserThread = thread;
    releaser.onUseAfterClose(thread::startAgain);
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
      windDown();
    } else if (releaser.isEarly()) {
      releaser.pass(true);
    } else {
      diagnostics.pass();
      long start = clock.nanoTime();
      long bytes = releaser.pass(false);
      if (settings.releaseDelay() != null) {
        bytes += diagnostics.giveBack();
        passes.incrementAndGet();
        FlightEvents.releaserPass(clock.nanoTime() - start, bytes, limit.held());
      }
    }
  }

  public long trim() {
    long before = givenBackBytes();
    releaser.trim();
    diagnostics.giveBack();
    return givenBackBytes() - before;
  }

  /** If this fails on a full Java heap, the releaser's passes finish it. */
  public void close() {
    closed = true;
    try {
      windDown();
    } finally {
      releaser.wake();
    }
    ReleaserThread thread = releaserThread;
    if (thread != null
        && stats().usage().liveBuffers() <= 0
        && NettyInternals.currentEventLoop() == null) {
      thread.awaitEnd();
    }
  }

  private void windDown() {
    diagnostics.close();
    releaser.windDown();
  }

  public boolean isClosed() {
    return closed;
  }

  public Diagnostics diagnostics() {
    return diagnostics;
  }

  public PoolStats stats() {
    return pool.stats();
  }

  /** The direct memory that is held in the JDK's own buffers. */
  public long fallbackBytes() {
    return os.givesPagesBack() ? 0 : limit.held();
  }

  public long mappedBytes() {
    ShadowGuard guard = diagnostics.guard();
    return stats().mappedBytes() + (guard == null ? 0 : guard.mappedBytes());
  }

  public long givenBackBytes() {
    ShadowGuard guard = diagnostics.guard();
    return stats().givenBackBytes() + (guard == null ? 0 : guard.givenBackBytes());
  }

  /** This allocator's part of {@link SharedLimit#held()}. It has none under Netty's limit. */
  public AtomicLong ownHeldBytes() {
    return settings.limitIsNettys() ? new AtomicLong() : limit.heldCount();
  }

  /** This allocator's part of {@link SharedLimit#cached()}. */
  public AtomicLong ownCachedBytes() {
    return settings.limitIsNettys() ? new AtomicLong() : stats().borrowedByCaches();
  }

  public long maxDirectMemory() {
    return limit.max();
  }

  public long passes() {
    return passes.get();
  }

  public String osDescription() {
    return os.description();
  }

  public String dump() {
    ShadowGuard guard = diagnostics.guard();
    String guarded = guard == null ? "" : "  guard: " + guard.heldBytes() + " B\n";
    return stats().dumpDirect() + guarded + stats().dumpHeap();
  }

  /** Checks every internal structure. No other thread may be using the allocator. */
  public void validate() {
    ShadowGuard guard = diagnostics.guard();
    stats().validate(guard == null ? null : guard::heldBytes);
  }
}
