package io.ebb.internal.release;

import io.ebb.internal.page.Patience;
import io.ebb.internal.page.Spare;
import io.ebb.internal.page.Waits;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * When one pool's empty pages go back. It sees only numbers, and only the releaser's passes call
 * it.
 *
 * <p>A page is due once it has been empty for the delay. That is a quarter as long while much is
 * waiting, and under a steady load nothing is swept at all. If the policy learns, a page that waves
 * keep needing waits 90 s instead, unless the container is short of memory.
 */
final class ReleasePolicy {
  private static final long HURRY_ABOVE_BYTES = 64L << 20;
  private static final int HURRY = 4;
  private static final long SLACK_PER_CACHE = 8L << 20;
  private static final int PASSES_PER_DELAY = 4;
  private static final long MIN_PAUSE = TimeUnit.MILLISECONDS.toNanos(5);

  /** The longest time between two passes, which also look for leaks and dead threads. */
  static final long MAX_PAUSE = TimeUnit.SECONDS.toNanos(1);

  /**
   * A pool as a pass finds it.
   *
   * @param traffic all bytes ever allocated from caches
   */
  record Load(long liveBytes, long heldBytes, long traffic, int caches) {}

  private final long delay;
  private final boolean learns;
  private final BooleanSupplier nearMemoryLimit;
  private long trafficAtLastPass;
  private boolean hurried;
  private boolean sawRecurringPages;
  private boolean keeps;

  ReleasePolicy(ReleaseDelay delay, BooleanSupplier nearMemoryLimit) {
    this.delay = delay.time().toNanos();
    this.learns = delay.learns();
    this.nearMemoryLimit = nearMemoryLimit;
  }

  /** Starts a pass, and says whether it should sweep. */
  boolean wantsSweep(Load load) {
    long traffic = load.traffic - trafficAtLastPass;
    trafficAtLastPass = load.traffic;
    boolean steady = isSteady(load, traffic);
    hurried &= !steady;
    return !steady;
  }

  /**
   * Whether the load turns over all the spare memory, and that is modest. Its edges would still go
   * empty now and then, and giving those back would only buy page faults.
   */
  private static boolean isSteady(Load load, long traffic) {
    long spare = load.heldBytes - load.liveBytes;
    long slack = SLACK_PER_CACHE * load.caches + load.liveBytes / 4;
    return traffic > 0 && spare <= Math.min(traffic, slack);
  }

  /** How long pages must have been empty for this sweep to give them back. */
  Patience patience(long now) {
    // Asking costs a few reads of files, and matters only once there is something to keep.
    keeps = learns && !(sawRecurringPages && nearMemoryLimit.getAsBoolean());
    return new Patience(now, delay(), keeps ? Waits.LONGEST_PERIOD : delay());
  }

  private long delay() {
    return hurried ? delay / HURRY : delay;
  }

  /** Ends a pass that swept. */
  void swept(Load load, Spare spare) {
    sawRecurringPages = spare.recurring() > 0;
    long leaving = spare.waiting() - (keeps ? spare.recurring() : 0);
    // Otherwise fast churn of large buffers keeps 1.5 times their size.
    hurried = leaving > Math.max(HURRY_ABOVE_BYTES, load.liveBytes / 4);
  }

  /** The nanoseconds until the next pass. */
  long pause() {
    return Math.max(MIN_PAUSE, Math.min(MAX_PAUSE, delay() / PASSES_PER_DELAY));
  }
}
