package io.ebb.bench.measure.speed;

import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.report.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** How many times as fast one allocator is as another, and the range of that in the run. */
public record Ratio(double value, double low, double high) {
  public static final Ratio NONE = new Ratio(Double.NaN, Double.NaN, Double.NaN);

  /**
   * Compares forks turn by turn, so that a slow spell of the machine hits both sides. A round's
   * ratio is the median over its turns, and the value is the median over the rounds. The range is
   * that of the rounds, or the middle half of the turns if there was only one.
   */
  static Ratio of(List<Fork> subject, List<Fork> other) {
    if (subject.isEmpty() || subject.size() != other.size()) {
      return NONE;
    }
    List<List<Double>> byTurn =
        IntStream.range(0, subject.size())
            .mapToObj(i -> quotients(other.get(i).iterations(), subject.get(i).iterations()))
            .toList();
    List<Double> byRound = byTurn.stream().map(Stats::median).toList();
    List<Double> range = byRound.size() > 1 ? byRound : Stats.middleHalf(byTurn.get(0));
    return new Ratio(Stats.median(byRound), Collections.min(range), Collections.max(range));
  }

  /** Returns the median and the range of the rounds' ratios. */
  public static Ratio ofRounds(List<Double> ratios) {
    return new Ratio(Stats.median(ratios), Collections.min(ratios), Collections.max(ratios));
  }

  /** One missing ratio makes the mean missing: leaving a failed row out would flatter it. */
  public static Ratio geometricMean(List<Ratio> ratios) {
    return new Ratio(
        Stats.geometricMean(ratios.stream().map(Ratio::value).toList()),
        Stats.geometricMean(ratios.stream().map(Ratio::low).toList()),
        Stats.geometricMean(ratios.stream().map(Ratio::high).toList()));
  }

  /** Returns the geometric mean of all but the highest. */
  static Ratio meanWithoutBest(List<Ratio> ratios) {
    // A missing ratio sorts first here, so that it is never the one left out.
    Comparator<Ratio> bestLast = Comparator.comparingDouble(ratio -> -ratio.value());
    List<Ratio> sorted = ratios.stream().sorted(bestLast.reversed()).toList();
    return geometricMean(sorted.subList(0, sorted.size() - 1));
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
