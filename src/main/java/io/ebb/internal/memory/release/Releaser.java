package io.ebb.internal.memory.release;

import io.ebb.internal.jvm.Clock;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.memory.cache.Caches;
import io.ebb.internal.memory.cache.Counts;
import io.ebb.internal.memory.cache.Seats;
import io.ebb.internal.memory.cache.Usage;
import io.ebb.internal.memory.heap.HeapPool;
import io.ebb.internal.memory.large.BuddyChunks;
import io.ebb.internal.memory.page.EmptyBytes;
import io.ebb.internal.memory.page.EmptyBytes.Cutoff;
import io.ebb.internal.memory.release.ReleasePolicy.Keep;
import io.ebb.internal.memory.small.Arenas;
import io.ebb.internal.memory.space.AddressSpace;
import io.ebb.internal.memory.space.Limit;
import io.ebb.internal.netty.NettyInternals;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Gives a pool's memory back: in passes as the policy says, and at once on request.
 *
 * <p>One thread at a time runs the passes. Any thread that holds no lock may call the rest. Sweeps
 * take turns, and a turn lasts over system calls. So an allocation waits for one only in place of a
 * refusal, and a release never does.
 */
public final class Releaser {
  /** As the room to reclaim: all that can go back. */
  public static final long ALL = Long.MAX_VALUE;

  private static final long PAUSE_WHEN_CLOSED = TimeUnit.MILLISECONDS.toNanos(100);

  private static final InternalLogger logger = InternalLoggerFactory.getInstance(Releaser.class);
  private static final AtomicReference<String> LAST_WARNING = new AtomicReference<>("");

  /** All that a pool keeps memory in, from the bottom up. */
  public record Layers(
      AddressSpace space,
      BuddyChunks blocks,
      Arenas arenas,
      HeapPool heap,
      Seats seats,
      Caches caches) {}

  private final Layers layers;
  private final Limit limit;

  /** Null if only requests give memory back. */
  private final @Nullable ReleasePolicy policy;

  private final DemandGauge gauge;
  private final Clock clock;
  private final long startedAt;
  private final ShortLock turn = new ShortLock();

  /** The thread that runs the passes. It parks between them, whether it is ours or the agent's. */
  private volatile @Nullable Thread runner;

  private volatile boolean woken;
  private volatile boolean trimmed;
  private volatile boolean closed;
  private volatile boolean woundDown;
  private volatile Runnable restarter = () -> {};
  private volatile boolean osKeepsPages;

  /** For the metric alone. A lost update lasts until the next pass. */
  private volatile long keptBytes;

  private volatile long nextPassAt;

  // Only that thread uses these.
  private long allocationsAtLastPass;
  private long heldAtLastPass;
  private boolean keepsWaves = true;

  /**
   * Creates a releaser with no thread.
   *
   * @param delay null if passes give nothing back
   */
  public Releaser(Layers layers, @Nullable ReleaseDelay delay, Clock clock) {
    this.layers = layers;
    this.limit = layers.space.limit();
    this.policy = delay == null ? null : new ReleasePolicy(delay, layers.space.isPaged());
    this.gauge = new DemandGauge(limit, policy == null ? peak -> ALL : policy::ceiling, this::wake);
    this.clock = clock;
    this.startedAt = clock.nanoTime();
    this.nextPassAt = usualPause();
    warnOfOs();
  }

  public DemandGauge gauge() {
    return gauge;
  }

  private long now() {
    return clock.nanoTime() - startedAt;
  }

  private long usualPause() {
    return policy == null ? ReleasePolicy.MAX_PAUSE : policy.pause();
  }

  /** Ends the {@link #pause}. It never fails, and never waits. */
  public void wake() {
    if (!woken) {
      woken = true;
      LockSupport.unpark(runner);
    }
  }

  public boolean isWoken() {
    return woken;
  }

  /** Whether the next pass comes before its time, and has only to catch up with a burst. */
  public boolean isEarly() {
    return woken && now() < nextPassAt;
  }

  /** The nanoseconds to park until the next pass. Only the thread that runs them may ask. */
  public long pause() {
    runner = Thread.currentThread();
    // A wait for a lock during the pass may have used up the permit that came with the wake-up.
    // If none did, a park of no time would leave it, to cut the next pause short.
    return woken ? 1 : Math.max(0, nextPassAt - now());
  }

  /** Runs one pass over an open pool, and returns the bytes that went back. */
  public long pass(boolean early) {
    long before = limit.givenBackBytes() + layers.heap.givenBackBytes();
    woken = false;
    turn.lockPatiently();
    try {
      if (!early) {
        layers.caches.tidy();
      }
      if (policy != null) {
        undoLocking();
        follow(policy, now(), early);
      }
    } finally {
      turn.unlock();
      nextPassAt = early ? nextPassAt : now() + usualPause();
    }
    warnOfOs();
    return limit.givenBackBytes() + layers.heap.givenBackBytes() - before;
  }

  private void follow(ReleasePolicy rule, long now, boolean early) {
    if (trimmed) {
      trimmed = false;
      rule.history.clear();
      rule.historyWithHeap.clear();
    }
    Usage usage = layers.seats.usage(Counts.DIRECT);
    long live = Math.max(0, usage.liveBytes());
    long peak = gauge.takePeak(live);
    rule.history.record(now, peak);
    rule.historyWithHeap.record(now, peak + layers.seats.usage(Counts.HEAP).liveBytes());
    long ceiling = rule.ceiling(now, layers.heap.heldBytes());
    boolean steady = !early && flushUnlessSteady(usage, live);
    if (!early) {
      layers.heap.trim(now, rule.delay);
    }
    // Both counts come before the search. A burst that goes on meanwhile then errs towards keeping.
    long held = limit.held();
    if (steady && held <= ceiling + layers.seats.cachedDirectBytes()) {
      keptBytes = 0;
    } else {
      long forWaves = rule.neededByWaves(now, live);
      // Asking costs a few reads of files, and matters only once there is something to keep.
      keepsWaves = early ? keepsWaves : forWaves == 0 || !layers.space.os().isNearMemoryLimit();
      EmptyBytes empty = sweep(now, Cutoff.NONE, ALL).left();
      Keep keep = rule.decide(now, ceiling, held, empty, keepsWaves ? forWaves : 0);
      long excess = empty.total() - keep.emptyBytes();
      long givenBack = excess > 0 ? sweep(now, empty.oldest(excess), ALL).givenBackBytes() : 0;
      // Only whole pages or chunks go back, so a part of the excess may stay.
      keptBytes = keep.forWaves() == 0 ? 0 : keep.forWaves() + Math.max(0, excess - givenBack);
      held -= givenBack;
    }
    gauge.settle(rule.history.peak(now), held);
  }

  private boolean flushUnlessSteady(Usage direct, long live) {
    long traffic = (direct.small() - allocationsAtLastPass) * layers.space.pageSize();
    allocationsAtLastPass = direct.small();
    long held = limit.held();
    boolean steady =
        held <= heldAtLastPass + heldAtLastPass / 8
            && ReleasePolicy.isSteady(live, held, traffic, layers.seats.cacheCount());
    heldAtLastPass = held;
    if (!steady) {
      layers.caches.flush();
    }
    return steady;
  }

  /** The caller has the turn. Arenas come first, so that empty chunks reach the bottom in time. */
  private Sweep sweep(long now, Cutoff due, long roomWanted) {
    return sweep(new Sweep(layers.space, now, due, roomWanted), due, roomWanted);
  }

  /**
   * mlockall makes every address resident, even those that no buffer has used. The caller has the
   * turn.
   */
  private void undoLocking() {
    if (layers.space.hasBeenLocked()) {
      Sweep sweep = new Sweep(layers.space, 0, Cutoff.ALL, ALL);
      sweep.takeAbsentPagesToo();
      sweep(sweep, Cutoff.ALL, ALL);
    }
  }

  private Sweep sweep(Sweep sweep, Cutoff due, long roomWanted) {
    if (roomWanted != ALL) {
      sweep.over(layers.space); // Free spans are the least likely to be missed.
    }
    layers.arenas.drainInboxes();
    layers.arenas.owners().all().forEach(sweep::over);
    layers.blocks.lists().all().forEach(sweep::over);
    sweep.over(layers.space);
    sweep.dropEmptyMappings(closed);
    osKeepsPages = sweep.metRefusal() || (osKeepsPages && due.since() == Cutoff.NONE.since());
    return sweep;
  }

  /**
   * Gives back now, until the limit has {@code room} bytes to spare or nothing is left. It waits
   * for no event loop.
   */
  public void reclaim(long room) {
    if (room != ALL) {
      sweepInTurn(room); // The caches' slots are the most likely to be missed.
    }
    if (room == ALL || limit.room() < room) {
      layers.caches.flush();
      sweepInTurn(room);
    }
    warnOfOs();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // See the field.
  private void sweepInTurn(long room) {
    while (!turn.tryLock()) {
      if (room != ALL && limit.room() >= room) {
        return; // The sweep that has the turn may make enough room long before it ends.
      }
      ShortLock.nap();
    }
    try {
      keptBytes = Math.max(0, keptBytes - sweep(0, Cutoff.ALL, room).givenBackBytes());
    } finally {
      turn.unlock();
    }
  }

  /** Gives back all that is free, after a short wait for the event loops, and forgets the waves. */
  public void trim() {
    // One loop waiting for another could deadlock, and would stall its channels in any case.
    if (NettyInternals.currentEventLoop() == null) {
      layers.caches.awaitFlush();
    }
    gauge.takePeak(0);
    trimmed = true;
    betweenSweeps(this::undoLocking);
    reclaim(ALL);
    layers.heap.trim(now(), 0);
  }

  /**
   * Lets go of the loops' caches and of all that is free. A closed pool has this in place of its
   * passes, for as long as buffers are live.
   */
  public void windDown() {
    closed = true;
    woken = false;
    nextPassAt = now() + PAUSE_WHEN_CLOSED;
    boolean loopsLetGo = layers.caches.close(this::wake);
    reclaim(ALL);
    layers.heap.trim(now(), 0);
    if (loopsLetGo) {
      woundDown = true;
    }
  }

  /**
   * Whether a closed pool has no more use for passes.
   *
   * @param abandoned whether the buffers that are still counted can never be released
   */
  public boolean hasWoundDown(boolean abandoned) {
    return woundDown && (abandoned || layers.space.mappedBytes() + layers.heap.heldBytes() == 0);
  }

  /** Says who sees to it that there are passes again, if a closed pool makes a buffer. */
  public void onUseAfterClose(Runnable restart) {
    restarter = restart;
  }

  /** Follows an allocation that may have taken new memory. It never fails. */
  public void keepRunning() {
    if (closed) {
      restarter.run();
    }
  }

  /** The resident bytes that hold no live or cached byte. It looks at every chunk. */
  public long emptyBytes() {
    turn.lockPatiently();
    try {
      return sweep(now(), Cutoff.NONE, ALL).left().total();
    } finally {
      turn.unlock();
    }
  }

  /** Runs a task while no pass or sweep does. */
  public void betweenSweeps(Runnable task) {
    turn.lockPatiently();
    try {
      task.run();
    } finally {
      turn.unlock();
    }
  }

  private void warnOfOs() {
    String warning = layers.space.os().warning();
    if (warning != null && !warning.equals(LAST_WARNING.getAndSet(warning))) {
      logger.warn(warning);
    }
  }

  /** What the last pass kept for the next wave, less what has gone back since. */
  public long keptBytes() {
    return keptBytes;
  }

  /** Whether the OS refused pages in the last sweep. */
  public boolean osKeepsPages() {
    return osKeepsPages;
  }
}
