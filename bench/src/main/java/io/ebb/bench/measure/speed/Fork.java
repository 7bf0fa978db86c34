package io.ebb.bench.measure.speed;

import io.ebb.bench.support.report.Stats;
import java.util.List;

/**
 * What one JVM measured.
 *
 * @param iterations nanoseconds per operation, in the order of measuring
 * @param garbage bytes of Java heap per operation
 */
record Fork(List<Double> iterations, double garbage) {
  private static final double SETTLED_DRIFT = 1.2;

  /** The mean, because a median would leave out collections and releaser passes. */
  double nanos() {
    return Stats.mean(iterations);
  }

  /** Whether the first half of the measurement agrees with the second. */
  boolean isSettled() {
    int half = iterations.size() / 2;
    double drift =
        Stats.mean(iterations.subList(0, half))
            / Stats.mean(iterations.subList(half, iterations.size()));
    return drift < SETTLED_DRIFT && 1 / drift < SETTLED_DRIFT;
  }
}
