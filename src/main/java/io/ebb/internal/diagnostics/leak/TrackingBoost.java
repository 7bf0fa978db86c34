package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.ShortLock;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Raises a tracker's level for a while, and then puts it back. Any thread may call this. */
public final class TrackingBoost {
  private static final Duration MAX_TIME = Duration.ofHours(24);

  /** One for all allocators, since they share Netty's level. */
  private static final ShortLock LOCK = new ShortLock();

  /** The boosts for which Netty's detector is on. Guarded by the lock. */
  private static int keepingNettyOn;

  private final LeakTracker tracker;
  private final @Nullable Tracking setting;

  // Guarded by the lock.
  private boolean raised;
  private boolean switchedNettyOn;
  private long endsAt;

  public TrackingBoost(LeakTracker tracker) {
    this.tracker = tracker;
    setting = tracker.chosen;
  }

  /**
   * Replaces any earlier boost. It never goes below the allocator's own level.
   *
   * @return what happened, in sentences for the user
   */
  public String start(Tracking level, Duration time) {
    if (level == Tracking.OFF) {
      throw new IllegalArgumentException("Tracking can only be raised: ask for sampled or all.");
    }
    if (time.isNegative() || time.isZero() || time.compareTo(MAX_TIME) > 0) {
      throw new IllegalArgumentException("The time must be more than zero, and at most 24 hours.");
    }
    long end = tracker.now() + time.toNanos();
    Tracking usual;
    boolean switchedOn;
    LOCK.lock();
    try {
      putBack();
      // A pipeline passes its handlers to touch() only if the detector was on when it was made.
      switchedOn =
          !ResourceLeakDetector.isEnabled()
              || (keepingNettyOn > 0 && ResourceLeakDetector.getLevel() == Level.SIMPLE);
      usual = switchedOn && setting == null ? Tracking.OFF : tracker.tracking();
      tracker.chosen = level.compareTo(usual) > 0 ? level : setting;
      if (switchedOn) {
        keepingNettyOn++;
        ResourceLeakDetector.setLevel(Level.SIMPLE);
      }
      switchedNettyOn = switchedOn;
      raised = switchedOn || level.compareTo(usual) > 0;
      endsAt = end;
    } finally {
      LOCK.unlock();
    }
    return describe(level, usual, time)
        + (switchedOn
            ? " Netty's leak detection was disabled, and is simple for that time: only connections"
                + " that open from now on name their handlers."
            : "");
  }

  private static String describe(Tracking level, Tracking usual, Duration time) {
    if (level.compareTo(usual) <= 0) {
      return "Tracking is " + usual.label() + " by the allocator's own setting.";
    }
    return String.format(
        Locale.ROOT,
        "Tracking is %s for %s, and then %s again. It covers buffers that are allocated from now"
            + " on.",
        level.label(),
        time.toString().substring("PT".length()).toLowerCase(Locale.ROOT),
        usual.label());
  }

  /** Ends the boost if its time is up, and returns the nanoseconds that it has left. */
  public long check() {
    long now = tracker.now();
    LOCK.lock();
    try {
      if (raised && now - endsAt >= 0) {
        putBack();
      }
      return raised ? endsAt - now : 0;
    } finally {
      LOCK.unlock();
    }
  }

  public void end() {
    LOCK.lock();
    try {
      putBack();
    } finally {
      LOCK.unlock();
    }
  }

  private void putBack() {
    if (switchedNettyOn
        && --keepingNettyOn == 0
        && ResourceLeakDetector.getLevel() == Level.SIMPLE) {
      ResourceLeakDetector.setLevel(Level.DISABLED);
    }
    tracker.chosen = setting;
    switchedNettyOn = false;
    raised = false;
  }
}
