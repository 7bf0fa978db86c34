package io.ebb.internal.diagnostics.report;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Says when to log the report before the kernel kills the process: the container is near its limit,
 * and live bytes have risen above all of the last minute. It says so again only at four times those
 * bytes. Only the releaser calls this.
 */
final class LastWords {
  private static final long BETWEEN_LOOKS = TimeUnit.SECONDS.toNanos(1);

  private static final long MEMORY = TimeUnit.MINUTES.toNanos(1);

  /** Less growth than this is no reason to read the container's files. */
  private static final long LEAST_GROWTH = 1 << 20;

  private final Supplier<Totals> totals;
  private final BooleanSupplier nearMemoryLimit;
  private long lookedAt;
  private long highest;
  private long highestAt;

  /** Less is no danger to a container that was nearly full from its start. */
  private long dueFrom = 8 << 20;

  LastWords(Supplier<Totals> totals, BooleanSupplier nearMemoryLimit, long now) {
    this.totals = totals;
    this.nearMemoryLimit = nearMemoryLimit;
    this.lookedAt = now;
  }

  boolean areDue(long now) {
    if (now - lookedAt < BETWEEN_LOOKS) {
      return false;
    }
    lookedAt = now;
    long live = totals.get().liveBytes();
    if (live < highest && now - highestAt >= MEMORY) {
      highest = live; // An earlier burst must not hide a leak that comes later.
      highestAt = now;
    }
    if (live < highest + LEAST_GROWTH) {
      return false;
    }
    highest = live;
    highestAt = now;
    if (live < dueFrom || !nearMemoryLimit.getAsBoolean()) {
      return false;
    }
    dueFrom = 4 * live;
    return true;
  }
}
