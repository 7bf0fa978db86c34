package io.ebb.bench.measure.speed;

import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.report.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** How many times as fast one allocator is as another, and the range of that in the run. */
record Ratio(double value, double low, double high) {
  static final Ratio NONE = new Ratio(Double.NaN, Double.NaN, Double.NaN);

  /**
   * Compares forks round by round, so that a slow spell of the machine hits both sides. The range
   * is over the rounds, or over the iterations if there was only one.
   */
  static Ratio of(List<Fork> subject, List<Fork> other) {
    if (subject.isEmpty() || subject.size() != other.size()) {
      return NONE;
    }
    List<Double> byRound = quotients(nanos(other), nanos(subject));
    List<Double> range =
        byRound.size() > 1
            ? byRound
            : quotients(other.get(0).iterations(), subject.get(0).iterations());
    return new Ratio(Stats.median(byRound), Collections.min(range), Collections.max(range));
  }

  /** One missing ratio makes the mean missing: leaving a failed row out would flatter it. */
  static Ratio geometricMean(List<Ratio> ratios) {
    return new Ratio(
        Stats.geometricMean(ratios.stream().map(Ratio::value).toList()),
        Stats.geometricMean(ratios.stream().map(Ratio::low).toList()),
        Stats.geometricMean(ratios.stream().map(Ratio::high).toList()));
  }

  private static List<Double> nanos(List<Fork> forks) {
    return forks.stream().map(Fork::nanos).toList();
  }

  private static List<Double> quotients(List<Double> above, List<Double> below) {
    List<Double> quotients = new ArrayList<>();
    for (int i = 0; i < above.size(); i++) {
      quotients.add(above.get(i) / below.get(i));
    }
    return quotients;
  }

  @Override
  public String toString() {
    return Double.isNaN(value)
        ? "-"
        : "%s (%s-%s)".formatted(Table.number(value), Table.number(low), Table.number(high));
  }
}
