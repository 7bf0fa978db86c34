package io.ebb.internal.release;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * When one pool's empty pages go back. It sees only numbers, and only the releaser's passes call
 * it.
 *
 * <p>A page is due once it has been empty for the delay. That is a quarter as long while much is
 * waiting, and under a steady load nothing is swept at all.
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
  private long trafficAtLastPass;
  private boolean hurried;

  ReleasePolicy(Duration delay) {
    this.delay = delay.toNanos();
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

  /** How long a page must have been empty for this sweep to give it back, in nanoseconds. */
  long delay() {
    return hurried ? delay / HURRY : delay;
  }

  /** Ends a pass whose sweep left {@code waitingBytes} that weren't due. */
  void swept(Load load, long waitingBytes) {
    // Otherwise fast churn of large buffers keeps 1.5 times their size.
    hurried = waitingBytes > Math.max(HURRY_ABOVE_BYTES, load.liveBytes / 4);
  }

  /** The nanoseconds until the next pass. */
  long pause() {
    return Math.max(MIN_PAUSE, Math.min(MAX_PAUSE, delay() / PASSES_PER_DELAY));
  }
}
