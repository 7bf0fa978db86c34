package io.ebb.internal.release;

import io.ebb.internal.cache.Caches;
import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.space.Mappings;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Reads a pool's live bytes as it comes to use more pages, since a burst can come and go between
 * two passes. It wakes the releaser when new pages are being used while old ones may lie empty.
 *
 * <p>Any thread that holds no lock may call {@link #afterGrowth}. The rest is for the releaser.
 */
public final class DemandGauge {
  private static final long BYTES_BETWEEN_READINGS = 256 << 10;
  private static final OutOfLine<DemandGauge, Mappings> READ =
      new OutOfLine<>((gauge, mappings, x, y) -> gauge.read());

  private final Mappings mappings;
  private final Caches caches;
  private final AtomicLong peak = new AtomicLong();

  // Hints: a race costs a reading or a wake-up too many, or puts one off until the next.
  private volatile long nextReadingAt;
  private volatile long wakeAboveHeld = Long.MAX_VALUE;
  private volatile long wakeAboveSpare;
  private volatile Runnable wake = () -> {};

  public DemandGauge(Mappings mappings, Caches caches) {
    this.mappings = mappings;
    this.caches = caches;
  }

  /** Follows an allocation or a growth that no cache served. It never fails. */
  public void afterGrowth() {
    if (mappings.activatedBytes() >= nextReadingAt) {
      READ.call(this, mappings);
    }
  }

  private long read() {
    nextReadingAt = mappings.activatedBytes() + BYTES_BETWEEN_READINGS;
    try {
      long live = caches.usage().liveBytes();
      for (long before = peak.get(); live > before && !peak.compareAndSet(before, live); ) {
        before = peak.get();
      }
      long held = mappings.heldBytes();
      if (held > wakeAboveHeld && held - live > wakeAboveSpare) {
        wakeAboveHeld = Long.MAX_VALUE;
        wake.run();
      }
    } catch (OutOfMemoryError e) {
      // The caller has its memory, and must not lose it. The next pass takes a reading too.
    }
    return 0;
  }

  /** Returns the most live bytes since the last call, and starts again from those of now. */
  long takePeak(long liveBytes) {
    return Math.max(liveBytes, peak.getAndSet(liveBytes));
  }

  /**
   * Asks to be told once when held bytes pass a line.
   *
   * @param unavoidable the held bytes beyond the live ones that no sweep could give back
   */
  void watch(long mostHeldBytes, long unavoidable, Runnable onPassing) {
    wake = onPassing;
    wakeAboveSpare = unavoidable + ReleasePolicy.OVERSHOOT;
    wakeAboveHeld = mostHeldBytes + ReleasePolicy.OVERSHOOT;
    if (mappings.heldBytes() > wakeAboveHeld) {
      read(); // The burst may have gone on during the pass, and have ended.
    }
  }
}
