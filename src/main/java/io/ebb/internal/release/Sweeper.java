package io.ebb.internal.release;

import io.ebb.internal.cache.Caches;
import io.ebb.internal.cache.Usage;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.large.BuddyChunks;
import io.ebb.internal.large.HugeMappings;
import io.ebb.internal.page.EmptyBytes;
import io.ebb.internal.page.EmptyBytes.Cutoff;
import io.ebb.internal.small.Arenas;
import io.ebb.internal.space.Mappings;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;

/**
 * Runs the sweeps of one pool, one at a time: for a pass, for a reclaim, and after the close.
 *
 * <p>Any thread that holds no lock may call this. The turn to sweep lasts over system calls, so an
 * allocation waits for it only in place of a refusal, and a release never does.
 */
public final class Sweeper {
  /** As the room to reclaim: all that can go back. */
  public static final long ALL = Long.MAX_VALUE;

  private static final InternalLogger logger = InternalLoggerFactory.getInstance(Sweeper.class);
  private static final AtomicReference<String> LAST_WARNING = new AtomicReference<>("");

  private final Mappings mappings;
  private final BuddyChunks blocks;
  private final HugeMappings huge;
  private final Arenas arenas;
  private final Caches caches;
  private final DemandGauge gauge;
  private final ShortLock turn = new ShortLock();

  private final Retry lastSweep = new Retry(() -> afterFree(0));
  private volatile boolean osKeepsPages;
  private volatile boolean closed;
  private volatile long peakSinceSweep;

  /** For the metric alone. A lost update lasts until the next pass. */
  private volatile long keptBytes;

  /** Set by a thread that needs the closed pool swept, but won't wait for its turn. */
  private volatile boolean sweepOwed;

  public Sweeper(
      Mappings mappings, BuddyChunks blocks, HugeMappings huge, Arenas arenas, Caches caches) {
    this.mappings = mappings;
    this.blocks = blocks;
    this.huge = huge;
    this.arenas = arenas;
    this.caches = caches;
    this.gauge = new DemandGauge(mappings, caches);
    warnOfOs();
  }

  public DemandGauge gauge() {
    return gauge;
  }

  Mappings mappings() {
    return mappings;
  }

  Caches caches() {
    return caches;
  }

  /** Takes back what dead threads left, and gives nothing to the OS. */
  void startPass() {
    blocks.startPass();
    caches.tidy();
    arenas.forgetEmptyOrphans();
  }

  /** Finds the resident bytes that hold no live or cached byte, and starts their waits. */
  EmptyBytes findEmpty(long now) {
    return run(new Sweep(mappings, now, Cutoff.NONE, () -> false, false), true).left();
  }

  /** Returns the bytes that went back. */
  long giveBack(Cutoff due, long now) {
    return run(new Sweep(mappings, now, due, () -> false, closed), true).givenBackBytes();
  }

  void setKeptBytes(long bytes) {
    keptBytes = bytes;
  }

  /** What the last pass kept for the next wave, less what has gone back since. */
  public long keptBytes() {
    return keptBytes;
  }

  /**
   * Gives back now, until the limit has {@code room} bytes to spare or nothing is left. It waits
   * for no event loop.
   */
  public void reclaim(long room) {
    BooleanSupplier enough = () -> room != ALL && mappings.limit().room() >= room;
    Sweep sweep = new Sweep(mappings, 0, Cutoff.ALL, enough, closed);
    if (room != ALL) {
      run(sweep, false); // Free blocks are the least likely to be missed, and the cheapest to find.
    }
    if (!sweep.hasEnough()) {
      caches.flush();
      run(sweep, true);
    }
  }

  private Sweep run(Sweep sweep, boolean withArenas) {
    // The sweep that has the turn may make enough room long before it ends.
    while (!sweep.hasEnough()) {
      if (turn.tryLock()) {
        try {
          walkAndEndTurn(sweep, withArenas);
        } finally {
          sweepIfOwed();
        }
        warnOfOs();
        break;
      }
      ShortLock.nap();
    }
    return sweep;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // See the field.
  private void walkAndEndTurn(Sweep sweep, boolean withArenas) {
    long givenBackBefore = sweep.givenBackBytes();
    try {
      // Arenas first: their empty chunks return to the buddy chunks in time for the same sweep.
      if (withArenas) {
        arenas.all().forEach(sweep::over);
        arenas.forgetEmptyOrphans();
      }
      sweep.over(huge);
      blocks.lists().forEach(sweep::over);
      osKeepsPages = sweep.metRefusal() || (osKeepsPages && sweep.onlyLooks());
      long reclaimed = sweep.givenBackBytes() - givenBackBefore;
      keptBytes = Math.max(0, keptBytes - reclaimed);
      if (closed) {
        mappings.dropRetired();
      }
    } finally {
      turn.unlock();
      // Either we see what a latecomer owes, or it sees the turn free.
      VarHandle.fullFence();
    }
  }

  private void sweepIfOwed() {
    while (sweepOwed) {
      Sweep sweep = new Sweep(mappings, 0, Cutoff.ALL, () -> false, true);
      if (!turn.tryLock()) {
        return;
      }
      sweepOwed = false;
      walkAndEndTurn(sweep, true);
    }
  }

  private void warnOfOs() {
    String warning = mappings.os().warning();
    if (warning != null && !warning.equals(LAST_WARNING.getAndSet(warning))) {
      logger.warn(warning);
    }
  }

  /** Whether the OS refused pages in the last sweep. */
  public boolean osKeepsPages() {
    return osKeepsPages;
  }

  /** Runs an action while no sweep does. */
  public void betweenSweeps(Runnable action) {
    turn.lockPatiently();
    try {
      action.run();
    } finally {
      turn.unlock();
      VarHandle.fullFence();
      sweepIfOwed();
    }
  }

  /**
   * Ends the caches and lets go of all that is free. Live buffers keep working.
   *
   * @return false if a cache was out of reach, so that this has to be called again
   */
  boolean close() {
    // Set before the sweep takes its locks. A free that comes too late for the sweep takes one of
    // them afterwards, and so sees this.
    closed = true;
    boolean cachesClosed = caches.close();
    lastSweep.prepare();
    if (caches.usage().liveBuffers() <= 0) {
      lastSweep.cancel();
    }
    peakSinceSweep = caches.usage().liveBytes();
    run(new Sweep(mappings, 0, Cutoff.ALL, () -> false, true), true);
    return cachesClosed;
  }

  /** A closed pool has no releaser, so it sweeps whenever its live bytes have halved. */
  public void afterFree(int size) {
    if (closed) {
      try {
        // Each release counts itself out with a volatile update before these volatile reads, so of
        // two last releases that race, at least one sees zero.
        Usage usage = caches.usage();
        // Buffers still grow and are copied. A lost update here only puts off a sweep.
        long peak = Math.max(peakSinceSweep, usage.liveBytes() + size);
        peakSinceSweep = peak;
        if (usage.liveBuffers() <= 0 || usage.liveBytes() < peak / 2) {
          sweepIfClosed();
        }
        if (usage.liveBuffers() <= 0) {
          lastSweep.cancel();
        }
      } catch (OutOfMemoryError e) {
        peakSinceSweep = Long.MAX_VALUE; // A release must not fail. The next one retries.
        lastSweep.runAfterNextCollection(); // There may be no next one.
      }
    }
  }

  /** Sweeps a closed pool, or leaves that to the thread that is at it. */
  public void sweepIfClosed() {
    if (closed) {
      peakSinceSweep = caches.usage().liveBytes();
      sweepOwed = true;
      sweepIfOwed();
    }
  }
}
