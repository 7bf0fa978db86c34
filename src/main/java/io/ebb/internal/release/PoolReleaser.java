package io.ebb.internal.release;

import io.ebb.internal.cache.Caches;
import io.ebb.internal.cache.Usage;
import io.ebb.internal.page.EmptyBytes;
import io.ebb.internal.release.ReleasePolicy.Keep;
import io.ebb.internal.release.ReleasePolicy.Load;
import io.ebb.internal.space.Mappings;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One pool's part of a pass: it finds the empty pages, asks the policy how many stay, and gives
 * back the oldest of the rest. One thread at a time runs the passes.
 */
final class PoolReleaser {
  final Sweeper sweeper;

  /** Null if only requests give memory back. */
  private final @Nullable ReleasePolicy policy;

  private final Caches caches;
  private final Mappings mappings;
  private final DemandGauge gauge;
  private final BooleanSupplier nearMemoryLimit;
  private final BooleanSupplier wake;

  private long trafficAtLastPass;
  private boolean keepsWaves = true;
  private volatile boolean trimmed;

  PoolReleaser(
      Sweeper sweeper,
      @Nullable ReleaseDelay delay,
      BooleanSupplier nearMemoryLimit,
      BooleanSupplier wake) {
    this.sweeper = sweeper;
    this.caches = sweeper.caches();
    this.mappings = sweeper.mappings();
    this.policy =
        delay == null
            ? null
            : new ReleasePolicy(delay, mappings.isPaged(), mappings.os().isJavaHeap());
    this.gauge = sweeper.gauge();
    this.nearMemoryLimit = nearMemoryLimit;
    this.wake = wake;
    if (policy != null) {
      drawLine(policy.ceiling(0), 0);
    }
  }

  /** Returns the bytes that went back. */
  long pass(long now) {
    sweeper.startPass();
    if (policy == null) {
      return 0;
    }
    Usage usage = caches.usage();
    long live = recordDemand(policy, now, usage);
    long traffic = usage.traffic() - trafficAtLastPass;
    trafficAtLastPass = usage.traffic();
    if (policy.isSteady(live, mappings.heldBytes(), traffic, caches.count())) {
      long ceiling = policy.ceiling(now) + caches.cachedBytes();
      if (mappings.heldBytes() <= ceiling) {
        sweeper.setKeptBytes(0);
        drawLine(ceiling, 0);
        return 0;
      }
    } else {
      caches.flush();
    }
    // Asking costs a few reads of files, and matters only once there is something to keep.
    keepsWaves = policy.neededByWaves(now, live) == 0 || !nearMemoryLimit.getAsBoolean();
    return keepOnlyWhatIsNeeded(policy, now, live, false);
  }

  /** Gives back what a burst that is under way has no use for. */
  long catchUp(long now) {
    return policy == null || !mappings.isPaged()
        ? 0
        : keepOnlyWhatIsNeeded(policy, now, recordDemand(policy, now, caches.usage()), true);
  }

  private long recordDemand(ReleasePolicy history, long now, Usage usage) {
    if (trimmed) {
      trimmed = false;
      history.forgetDemand();
    }
    long live = Math.max(0, usage.liveBytes());
    history.recordDemand(now, gauge.takePeak(live));
    return live;
  }

  private long keepOnlyWhatIsNeeded(ReleasePolicy decider, long now, long live, boolean woken) {
    // Both counts come before the search. A burst that goes on meanwhile then errs towards keeping.
    long held = mappings.heldBytes();
    EmptyBytes empty = sweeper.findEmpty(now);
    Keep keep = decider.decide(new Load(now, live, held, woken, keepsWaves), empty);
    long excess = empty.total() - keep.emptyBytes();
    long givenBack = excess > 0 ? sweeper.giveBack(empty.oldest(excess), now) : 0;
    // Only whole pages or chunks go back, so a part of the excess may stay.
    sweeper.setKeptBytes(
        keep.forWaves() == 0 ? 0 : keep.forWaves() + Math.max(0, excess - givenBack));
    // If the OS refused pages, only further growth may wake the releaser again.
    drawLine(
        sweeper.osKeepsPages()
            ? Math.max(keep.mostHeldBytes(), held - givenBack + ReleasePolicy.LEAD)
            : keep.mostHeldBytes(),
        Math.max(0, held - empty.total() - live));
    return givenBack;
  }

  /** Whole chunks go back only in passes, so growth in them wakes nobody. */
  private void drawLine(long mostHeldBytes, long unavoidable) {
    gauge.watch(mappings.isPaged() ? mostHeldBytes : Long.MAX_VALUE, unavoidable, wake);
  }

  /** Gives back all that is free, and forgets the waves. Any thread may call this. */
  void trim() {
    gauge.takePeak(0);
    trimmed = true;
    sweeper.reclaim(Sweeper.ALL);
  }

  long pause() {
    return policy == null ? ReleasePolicy.MAX_PAUSE : policy.pause();
  }
}
