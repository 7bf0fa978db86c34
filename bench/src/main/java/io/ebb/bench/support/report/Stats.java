package io.ebb.bench.support.report;

import java.util.List;

/** Summaries of a few figures. Each is NaN where there are none. */
public final class Stats {
  private Stats() {}

  public static double mean(List<Double> values) {
    return values.stream().mapToDouble(value -> value).average().orElse(Double.NaN);
  }

  public static double median(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    int size = sorted.size();
    return size == 0 ? Double.NaN : (sorted.get((size - 1) / 2) + sorted.get(size / 2)) / 2;
  }

  /** Returns the values without the lowest and the highest quarter, in order. */
  public static List<Double> middleHalf(List<Double> values) {
    int quarter = (values.size() - 1) / 4;
    return values.stream().sorted().toList().subList(quarter, values.size() - quarter);
  }

  public static double geometricMean(List<Double> values) {
    return Math.exp(mean(values.stream().map(Math::log).toList()));
  }
}
