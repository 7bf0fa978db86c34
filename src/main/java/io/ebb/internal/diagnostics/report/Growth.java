package io.ebb.internal.diagnostics.report;

/**
 * What a history shows.
 *
 * @param seconds how far back the trend and the rates look
 * @param sustained whether it has grown for so long that a cache would have filled
 * @param history the bytes at each survey
 */
public record Growth(
    Course trend,
    double bytesPerSecond,
    double buffersPerSecond,
    int seconds,
    boolean sustained,
    Series history) {

  /** The public {@code LeakSite.Trend} says what each means. */
  public enum Course {
    GROWING,
    STEADY,
    DRAINING,
    UNKNOWN
  }

  static final Growth UNKNOWN = new Growth(Course.UNKNOWN, 0, 0, 0, false, Series.EMPTY);

  Growth inDoubt() {
    return new Growth(Course.UNKNOWN, bytesPerSecond, buffersPerSecond, seconds, false, history);
  }

  boolean isGrowing() {
    return trend == Course.GROWING;
  }
}
