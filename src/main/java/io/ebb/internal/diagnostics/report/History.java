package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.report.Growth.Course;
import java.util.List;

/**
 * One spot's buffers over the last hour, and the rules that tell a leak by its shape. Immutable.
 *
 * <pre>
 *   a leak    ▁▂▂▃▄▄▅▆▆▇█     a cache   ▁▃▅▇███████     a slow reader   ▁▄█▁▃▆▁▄▇▁▅
 * </pre>
 *
 * <p>The rules look at the floor, which is what came and has stayed. A leak's floor rises in every
 * part of a window. A cache's stops rising, and a slow reader's falls back when it catches up.
 *
 * @param noise the standard deviation that sampling gives the last point
 */
record History(Series bytes, Series buffers, double noise) {
  static final History EMPTY = new History(Series.EMPTY, Series.EMPTY, 0);

  /** Five minutes. A report's trend looks at these points, or at as many as there are. */
  private static final int RECENT = 30;

  private static final int RECENT_PARTS = 3;
  private static final int SUSTAINED_PARTS = 6;

  /** 12 minutes, and then longer for a leak that is rare or hides among large swings. */
  private static final List<Span> SUSTAINED =
      List.of(Span.sustained(72), Span.sustained(180), Span.sustained(360));

  /**
   * A stretch of points that must show growth in each of its parts.
   *
   * @param settling how many points the growth must have outlasted, to count
   * @param deviations how far the rise must stand out from sampling's noise
   * @param falls how many times the rise must exceed the deepest fall
   */
  private record Span(int points, int parts, int settling, int deviations, int falls) {
    static Span sustained(int points) {
      return new Span(points, SUSTAINED_PARTS, 3, 4, 1);
    }

    static Span recent(int points) {
      return new Span(points, RECENT_PARTS, 0, 3, 2);
    }

    long floor(Series series, int part) {
      return series.floorSince(settling + points - part * points / parts);
    }

    long rise(Series series, int fromPart, int toPart) {
      return floor(series, toPart) - floor(series, fromPart);
    }

    double rate(Series series) {
      return (double) rise(series, 0, parts) / (points * Series.STEP_SECONDS);
    }

    boolean showsGrowth(Series series, double noise) {
      if (series.length() < points + settling) {
        return false;
      }
      long rise = rise(series, 0, parts);
      for (int part = 0; part < parts; part++) {
        if (4L * parts * rise(series, part, part + 1) <= rise) {
          return false;
        }
      }
      // A cache with random keys fills ever more slowly.
      if (2 * rise(series, parts - parts / 2, parts) < rise(series, 0, parts / 2)) {
        return false;
      }
      long fall = series.deepestFallSince(settling + points);
      // A cache that has just filled must not pass the last part on the noise of its evictions.
      if (rise(series, parts - 1, parts) < Math.min((double) fall, deviations * noise)) {
        return false;
      }
      // Noise goes both ways, so many rises without one fall aren't noise, however small they are.
      boolean oneWay = fall == 0 && series.risesSince(settling + points) >= 2 * parts;
      return oneWay || (rise >= deviations * noise && rise >= falls * fall);
    }
  }

  History then(int steps, Amount amount) {
    return new History(
        bytes.then(steps, Math.round(amount.bytes())),
        buffers.then(steps, Math.round(amount.buffers())),
        Math.sqrt(amount.variance()));
  }

  /** Whether it has had no buffer for so long that there is nothing to remember. */
  boolean isOver() {
    return buffers.peakSince(RECENT) == 0;
  }

  long mass() {
    return Math.max(bytes.at(0), buffers.at(0));
  }

  /** Composites have no bytes, so they grow by their number. */
  private Series measure() {
    return bytes.peakSince(RECENT) > 0 ? bytes : buffers;
  }

  Growth growth() {
    Series measure = measure();
    int points = Math.min(RECENT, measure.length()) / RECENT_PARTS * RECENT_PARTS;
    if (points == 0) {
      return level(Course.UNKNOWN, Math.max(1, measure.length()));
    }
    Span sustained =
        SUSTAINED.stream()
            .filter(window -> window.showsGrowth(measure, noise))
            .findFirst()
            .orElse(null);
    Span window = sustained != null ? sustained : Span.recent(points);
    if (sustained != null || window.showsGrowth(measure, noise)) {
      int seconds = window.points() * Series.STEP_SECONDS;
      return new Growth(
          Course.GROWING,
          window.rate(bytes),
          window.rate(buffers),
          seconds,
          sustained != null,
          bytes);
    }
    long peak = measure.peakSince(points);
    if (peak < 3 * noise) {
      return level(Course.UNKNOWN, points);
    }
    boolean fellBack = peak > 0 && 2 * measure.deepestFallSince(points) >= peak;
    return fellBack ? level(Course.DRAINING, points) : level(Course.STEADY, points / RECENT_PARTS);
  }

  private Growth level(Course trend, int points) {
    int seconds = points * Series.STEP_SECONDS;
    return new Growth(
        trend,
        (double) (bytes.at(0) - bytes.at(points)) / seconds,
        (double) (buffers.at(0) - buffers.at(points)) / seconds,
        seconds,
        false,
        bytes);
  }
}
