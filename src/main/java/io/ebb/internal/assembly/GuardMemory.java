package io.ebb.internal.assembly;

import io.ebb.internal.guard.ShadowGuard;
import io.ebb.internal.leak.Tracking;
import io.ebb.internal.space.Limit;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The guard, with its pages charged to the allocator's limit. Any thread may call this. */
final class GuardMemory {
  private static final InternalLogger logger = InternalLoggerFactory.getInstance(GuardMemory.class);

  private final ShadowGuard guard;
  private final AtomicLong givenBackBytes = new AtomicLong();

  private GuardMemory(ShadowGuard guard) {
    this.guard = guard;
  }

  /** Null if the guard is off, or only sampled and impossible here. */
  static @Nullable GuardMemory open(Tracking level, Limit limit) {
    if (level == Tracking.OFF) {
      return null;
    }
    try {
      return new GuardMemory(ShadowGuard.open(limit));
    } catch (UnsupportedOperationException e) {
      if (level == Tracking.ALL) {
        throw new UnsupportedOperationException(
            PropertyReader.GUARD + "=all can't work here: " + e.getMessage(), e);
      }
      // A production setting shouldn't stop a program on a developer's laptop.
      logger.warn("{}=sampled guards nothing here: {}", PropertyReader.GUARD, e.getMessage());
      return null;
    }
  }

  ShadowGuard guard() {
    return guard;
  }

  long giveBack() {
    long bytes = guard.giveBackFreePages();
    givenBackBytes.addAndGet(bytes);
    return bytes;
  }

  long givenBackBytes() {
    return givenBackBytes.get();
  }
}
