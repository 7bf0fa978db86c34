package io.ebb.internal.diagnostics.process;

import io.ebb.internal.jvm.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The process's resident size and one Netty's buffers over the last minutes, to tell whose a growth
 * is. Only the releaser calls {@link #tick}; any thread may ask for the change.
 */
public final class ResidentHistory {
  private static final long STEP = TimeUnit.MINUTES.toNanos(1);
  private static final int STEPS = 10;

  private final Clock clock;
  private final LongSupplier residentBytes;
  private final LongSupplier nettysBytes;
  private volatile List<Reading> readings = List.of();

  /** The figures at one moment, or the difference of two such. */
  public record Reading(long nanos, long residentBytes, long nettysBytes) {}

  public ResidentHistory(Clock clock, LongSupplier residentBytes, LongSupplier nettysBytes) {
    this.clock = clock;
    this.residentBytes = residentBytes;
    this.nettysBytes = nettysBytes;
  }

  public void tick() {
    List<Reading> old = readings;
    if (old.isEmpty() || clock.nanoTime() - old.get(old.size() - 1).nanos >= STEP) {
      List<Reading> kept = new ArrayList<>(old.subList(old.size() / STEPS, old.size()));
      kept.add(read());
      readings = kept;
    }
  }

  /** Since the oldest reading. Null if there is none. */
  public @Nullable Reading change() {
    List<Reading> all = readings;
    if (all.isEmpty() || all.get(0).residentBytes == 0) {
      return null;
    }
    Reading first = all.get(0);
    Reading now = read();
    return new Reading(
        now.nanos - first.nanos,
        now.residentBytes - first.residentBytes,
        now.nettysBytes - first.nettysBytes);
  }

  private Reading read() {
    return new Reading(clock.nanoTime(), residentBytes.getAsLong(), nettysBytes.getAsLong());
  }
}
