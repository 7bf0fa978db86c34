package io.ebb.internal.release;

import io.ebb.internal.cache.Caches;
import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.space.Mappings;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/**
 * Reads a pool's live bytes as it comes to use more pages, since a burst can come and go between
 * two passes. After each pass the releaser draws a line: the most bytes that should be held. A
 * thread that passes it while old pages may lie empty wakes the releaser, and if it is well past,
 * pauses.
 *
 * <p>Any thread that holds no lock may call {@link #afterGrowth}. The rest is for the releaser.
 */
public final class DemandGauge {
  private static final int BYTES_BETWEEN_READINGS = 256 << 10;

  // The longest wait of one call. It grows with the size, as the time for its page faults does.
  private static final long WAIT_NANOS = 10_000_000;
  private static final long WAIT_NANOS_PER_BYTE = 4;

  /** Nobody waits for a releaser that has drawn no new line for so long after it was woken. */
  private static final long STUCK_AFTER_NANOS = 200_000_000;

  private static final OutOfLine<DemandGauge, Mappings> READ =
      new OutOfLine<>((gauge, mappings, size, y) -> gauge.readAndWait(size));

  private final Mappings mappings;
  private final Caches caches;
  private final AtomicLong peak = new AtomicLong();

  // Hints: a race costs a reading or a wake-up too many, or puts one off until the next.
  private volatile long nextReadingAt;
  private volatile long wakeAboveHeld = Long.MAX_VALUE;
  private volatile long wakeAboveSpare;
  private volatile BooleanSupplier wake = () -> false;

  private volatile boolean waiting;
  private volatile long waitingSince;

  DemandGauge(Mappings mappings, Caches caches) {
    this.mappings = mappings;
    this.caches = caches;
  }

  /** Follows an allocation or a growth, of so many bytes, that no cache served. It never fails. */
  public void afterGrowth(int size) {
    // Another thread's reading may have covered these bytes, but has waited only for its own.
    if (mappings.activatedBytes() >= nextReadingAt || (waiting && size >= BYTES_BETWEEN_READINGS)) {
      READ.call(this, mappings, size, 0);
    }
  }

  /**
   * Busy event loops can keep the releaser from the CPU, and outrun it by a whole burst. So a
   * thread that is well past the line pauses until it no longer is. That usually takes one system
   * call.
   */
  private long readAndWait(int size) {
    if (read()) {
      long start = System.nanoTime();
      if (!waiting) {
        waitingSince = start;
        waiting = true;
      }
      long patience =
          Math.min(
              WAIT_NANOS + WAIT_NANOS_PER_BYTE * size, waitingSince + STUCK_AFTER_NANOS - start);
      while (mappings.heldBytes() - ReleasePolicy.LEAD > wakeAboveHeld
          && System.nanoTime() - start < patience
          && (waiting || read())) { // A new line may be too low, with nobody woken for it.
        ShortLock.nap();
      }
    }
    return 0;
  }

  /** Notes the peak, wakes the releaser if that can help, and returns whether it did. */
  private boolean read() {
    nextReadingAt = mappings.activatedBytes() + BYTES_BETWEEN_READINGS;
    try {
      long live = caches.usage().liveBytes();
      for (long before = peak.get(); live > before && !peak.compareAndSet(before, live); ) {
        before = peak.get();
      }
      long held = mappings.heldBytes();
      return held > wakeAboveHeld && held - live > wakeAboveSpare && wake.getAsBoolean();
    } catch (OutOfMemoryError e) {
      return false; // The caller has its memory, and must not lose it. A pass takes a reading too.
    }
  }

  /** Returns the most live bytes since the last call, and starts again from those of now. */
  long takePeak(long liveBytes) {
    return Math.max(liveBytes, peak.getAndSet(liveBytes));
  }

  /**
   * Draws the line above which held bytes wake the releaser.
   *
   * @param unavoidable the held bytes beyond the live ones that no sweep could give back
   * @param onPassing wakes the releaser, and says whether there is one to wait for
   */
  void watch(long mostHeldBytes, long unavoidable, BooleanSupplier onPassing) {
    wake = onPassing;
    waiting = false;
    wakeAboveSpare = unavoidable + ReleasePolicy.LEAD;
    wakeAboveHeld = mostHeldBytes;
    mappings.setCrowdedAbove(mostHeldBytes - 2 * ReleasePolicy.LEAD);
    if (mappings.heldBytes() > wakeAboveHeld) {
      read(); // The burst may have gone on during the pass, and have ended.
    }
  }
}
