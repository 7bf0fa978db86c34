package io.ebb.internal.assembly;

import io.ebb.internal.os.Os;
import io.ebb.internal.pool.PoolStats;
import io.ebb.internal.pool.Shortage;
import io.ebb.internal.release.Sweeper;
import io.ebb.internal.space.Limit;
import java.lang.ref.WeakReference;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds room for a direct buffer outside its pool: in the guard, and in the other allocators under
 * the same limit. Any thread may call this.
 */
final class DirectShortage implements Shortage {
  private final Limit limit;
  private final SharedLimit shared;
  private final @Nullable GuardMemory guard;
  private final Refusals refusals;

  /** The others hold this weakly, so that it goes with its allocator. */
  private volatile @Nullable LongConsumer ownReclaimer;

  DirectShortage(Limit limit, SharedLimit shared, @Nullable GuardMemory guard, Refusals refusals) {
    this.limit = limit;
    this.shared = shared;
    this.guard = guard;
    this.refusals = refusals;
  }

  /** Lets the other allocators reclaim from this one. */
  void offerToOthers(Sweeper sweeper) {
    LongConsumer reclaimer =
        room -> {
          sweeper.reclaim(room);
          giveBackGuardPages();
        };
    ownReclaimer = reclaimer;
    shared.reclaimers().removeIf(other -> other.refersTo(null));
    shared.reclaimers().add(new WeakReference<>(reclaimer));
  }

  private void giveBackGuardPages() {
    if (guard != null) {
      guard.giveBack();
    }
  }

  @Override
  public void reclaimElsewhere(long room) {
    giveBackGuardPages();
    for (WeakReference<LongConsumer> reference : shared.reclaimers()) {
      LongConsumer other = reference.get();
      if (other != null && !other.equals(ownReclaimer) && limit.room() < room) {
        other.accept(room);
      }
    }
  }

  @Override
  public OutOfMemoryError refuse(int size, PoolStats pool) {
    return refusals.refuse(size, pool);
  }

  @Override
  public OutOfMemoryError explain(int size, OutOfMemoryError cause) {
    return cause instanceof Os.Refusal refusal ? Refusals.byTheOs(size, refusal) : cause;
  }
}
