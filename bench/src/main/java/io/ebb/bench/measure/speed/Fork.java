package io.ebb.bench.measure.speed;

import io.ebb.bench.support.report.Stats;
import java.util.List;

/**
 * What one JVM measured.
 *
 * @param iterations nanoseconds per operation in each turn or JMH iteration, in order
 * @param garbage bytes of Java heap per operation
 * @param warmups the turns or iterations before these
 * @param warm false if the compiler was seen to be still at work when the measurement began
 */
record Fork(List<Double> iterations, double garbage, int warmups, boolean warm) {
  private static final double SETTLED_DRIFT = 1.2;

  /** The mean, because a median would leave out collections and releaser passes. */
  double nanos() {
    return Stats.mean(iterations);
  }

  /** Whether it was warm, and the first half of the measurement agrees with the second. */
  boolean isSettled() {
    int half = iterations.size() / 2;
    double drift =
        Stats.mean(iterations.subList(0, half))
            / Stats.mean(iterations.subList(half, iterations.size()));
    return warm && drift < SETTLED_DRIFT && 1 / drift < SETTLED_DRIFT;
  }

  /** Returns this as one long turn, in which a rare pause counts in full. */
  Fork inTotal() {
    return new Fork(List.of(nanos()), garbage, warmups, warm);
  }
}
