package io.ebb.bench.measure.servers;

import static io.ebb.bench.support.report.Table.number;

import io.ebb.bench.support.report.BarChart;
import io.ebb.bench.support.report.Chart;
import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.report.Table;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Medians over the rounds, and each allocator's CPU time against the first one's. */
final class ServersReport {
  /** With fewer rounds, all of them agree by chance too often. */
  private static final int ROUNDS_TO_JUDGE = 3;

  private static final double BUSY_COMPILER = 0.25;

  private final List<ServerRun> runs;
  private final List<String> allocators;

  ServersReport(List<ServerRun> runs) {
    this.runs = runs;
    allocators = runs.stream().map(ServerRun::allocator).distinct().toList();
  }

  Table table(Protocol workload, String title) {
    String first = allocators.get(0);
    Table table =
        new Table(
            title,
            "allocator",
            "CPU us/request",
            "against " + first,
            "requests/s",
            "p99 ms",
            "peak MiB",
            "idle MiB",
            "held MiB");
    for (String allocator : allocators) {
      List<Double> ratios = cpuRatios(workload, allocator);
      table.row(
          allocator,
          withRange(figures(workload, allocator, ServerRun::cpuMicrosPerRequest)),
          allocator.equals(first) ? "" : withRange(ratios),
          number(median(workload, allocator, ServerRun::requestsPerSecond), 0),
          number(median(workload, allocator, ServerRun::p99Millis)),
          number(median(workload, allocator, ServerRun::peakResidentMiB), 1),
          number(median(workload, allocator, ServerRun::idleResidentMiB), 1),
          number(median(workload, allocator, ServerRun::idleHeldMiB), 1));
      if (!allocator.equals(first)) {
        table.note("- %s against %s: %s.".formatted(allocator, first, verdict(ratios)));
      }
    }
    if (allocators.stream()
        .anyMatch(name -> median(workload, name, ServerRun::compilerShare) > BUSY_COMPILER)) {
      table.note("- The JIT was still busy during the load. A longer --warm-up steadies this.");
    }
    return table;
  }

  Chart chart(String title, String unit, ToDoubleFunction<ServerRun> figure) {
    BarChart chart = new BarChart(title, unit);
    for (Protocol workload : runs.stream().map(ServerRun::workload).distinct().toList()) {
      for (String allocator : allocators) {
        chart.add(workload.toString(), allocator, median(workload, allocator, figure));
      }
    }
    return chart;
  }

  static String verdict(List<Double> cpuRatios) {
    if (cpuRatios.size() < ROUNDS_TO_JUDGE) {
      return "too few rounds to tell a difference from noise";
    }
    if (Collections.min(cpuRatios) > 1) {
      return "more CPU in each of " + cpuRatios.size() + " rounds";
    }
    if (Collections.max(cpuRatios) < 1) {
      return "less CPU in each of " + cpuRatios.size() + " rounds";
    }
    return "the difference in CPU is within the noise";
  }

  /** Compares runs of the same round, which met the machine in much the same mood. */
  private List<Double> cpuRatios(Protocol workload, String allocator) {
    List<Double> own = figures(workload, allocator, ServerRun::cpuMicrosPerRequest);
    List<Double> first = figures(workload, allocators.get(0), ServerRun::cpuMicrosPerRequest);
    return IntStream.range(0, own.size()).mapToObj(i -> own.get(i) / first.get(i)).toList();
  }

  private double median(Protocol workload, String allocator, ToDoubleFunction<ServerRun> figure) {
    return Stats.median(figures(workload, allocator, figure));
  }

  private List<Double> figures(
      Protocol workload, String allocator, ToDoubleFunction<ServerRun> figure) {
    return runs.stream()
        .filter(run -> run.workload() == workload && run.allocator().equals(allocator))
        .map(figure::applyAsDouble)
        .toList();
  }

  private static String withRange(List<Double> values) {
    String median = number(Stats.median(values));
    return values.size() == 1
        ? median
        : "%s (%s-%s)"
            .formatted(median, number(Collections.min(values)), number(Collections.max(values)));
  }
}
