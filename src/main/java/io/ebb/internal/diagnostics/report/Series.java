package io.ebb.internal.diagnostics.report;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** One figure at each of the last surveys. Before its first point it was zero. Immutable. */
public final class Series {
  public static final int STEP_SECONDS = 10;

  static final long STEP = TimeUnit.SECONDS.toNanos(STEP_SECONDS);
  static final int MAX_POINTS = 366;
  static final Series EMPTY = new Series(new long[0]);

  private final long[] points;

  private Series(long[] points) {
    this.points = points;
  }

  /** This with a new point, {@code steps} after the last. Missed surveys repeat the last point. */
  Series then(int steps, long value) {
    int length = points.length == 0 ? 1 : Math.min(MAX_POINTS, points.length + steps);
    long[] next = new long[length];
    for (int ago = 1; ago < length; ago++) {
      next[length - 1 - ago] = at(Math.max(0, ago - steps));
    }
    next[length - 1] = value;
    return new Series(next);
  }

  /** Oldest first. */
  public LongStream points() {
    return Arrays.stream(points);
  }

  int length() {
    return points.length;
  }

  long at(int ago) {
    return ago < points.length ? points[points.length - 1 - ago] : 0;
  }

  /** The least value from then to now: what was there and has stayed. */
  long floorSince(int ago) {
    long floor = at(0);
    for (int i = 1; i <= ago; i++) {
      floor = Math.min(floor, at(i));
    }
    return floor;
  }

  long peakSince(int ago) {
    long peak = 0;
    for (int i = 0; i <= ago; i++) {
      peak = Math.max(peak, at(i));
    }
    return peak;
  }

  /** The most that any value lies below an earlier one. */
  long deepestFallSince(int ago) {
    long peak = 0;
    long fall = 0;
    for (int i = ago; i >= 0; i--) {
      peak = Math.max(peak, at(i));
      fall = Math.max(fall, peak - at(i));
    }
    return fall;
  }

  int risesSince(int ago) {
    int rises = 0;
    for (int i = 0; i < ago; i++) {
      rises += at(i) > at(i + 1) ? 1 : 0;
    }
    return rises;
  }
}
