package io.ebb.internal.diagnostics.leak;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A short time in which sampling picks all the buffers that it can afford, and their retains and
 * releases are traced. A fault or a growing site asks for one. Any thread may call this.
 */
public final class CloseLook {
  private static final long LENGTH = TimeUnit.SECONDS.toNanos(30);

  /** After a look that ran its length. So a lasting fault is looked at for a fifth of the time. */
  private static final long REST = TimeUnit.MINUTES.toNanos(2);

  /** A trace in a framework takes up to 20 µs, so this is about 2% of one thread. */
  private static final int TRACES_PER_SECOND = 1000;

  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  private final Sampler sampler;
  private final AtomicInteger tracesLeft = new AtomicInteger(TRACES_PER_SECOND);

  // A race between two callers only moves a look or a refill by a moment.
  private volatile boolean on;
  private volatile boolean forGrowth;
  private volatile long startedAt;
  private volatile long refilledAt;

  CloseLook(Sampler sampler, long now) {
    this.sampler = sampler;
    this.startedAt = now - LENGTH - REST;
    this.refilledAt = now;
  }

  public boolean isOn() {
    return on;
  }

  boolean isOnForGrowth() {
    return on && forGrowth;
  }

  /**
   * Starts a look, or joins the one that is on.
   *
   * @return false if it is too soon after the last
   */
  public boolean start(long now, boolean aSiteGrows) {
    if (!on && now - startedAt < LENGTH + REST) {
      return false;
    }
    if (!on) {
      startedAt = now;
      forGrowth = false;
      turn(true);
    }
    if (aSiteGrows) {
      forGrowth = true;
    }
    return true;
  }

  /** Ends a look that only faults asked for. It was short, so the next may follow at once. */
  public void faultsAreExplained(long now) {
    if (on && !forGrowth) {
      turn(false);
      startedAt = now - LENGTH - REST;
    }
  }

  /** Ends a look whose time is up, and renews the traces that may be taken. */
  public void tick(long now) {
    if (on && now - startedAt >= LENGTH) {
      turn(false);
    }
    if (now - refilledAt >= SECOND) {
      refilledAt = now;
      tracesLeft.set(TRACES_PER_SECOND);
    }
  }

  private void turn(boolean state) {
    on = state;
    sampler.pickAllThatItCan(state);
  }

  /** Whether a new buffer's references may be traced. Those under way are traced to their end. */
  boolean hasTracesLeft() {
    return tracesLeft.get() > 0;
  }

  void countTrace() {
    tracesLeft.decrementAndGet();
  }
}
