package io.ebb.bench.measure.latency;

import io.ebb.bench.measure.latency.LatencyChild.LatencyResult;
import io.ebb.bench.measure.latency.LatencyChild.LatencySettings;
import io.ebb.bench.measure.latency.LatencyChild.Percentiles;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.report.BarChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code latency} part. */
@Command(name = "latency", description = "Tail latency under a load that swells and ebbs.")
public final class LatencyCommand implements Runnable {
  private static final String RELEASER_OFF = "-Dio.ebb.releaseDelay=off";

  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--tides",
      paramLabel = "N",
      description = "Times that the load swells and ebbs. Default: 4, or 1 with --quick.")
  @Nullable Integer tides;

  @Option(names = "--period", paramLabel = "TIME", description = "Of one tide. Default: 6s.")
  Duration period = Duration.ofSeconds(6);

  @Option(names = "--peak", paramLabel = "MIB", description = "Live at the peak. Default: 128.")
  int peakMebibytes = 128;

  @Option(names = "--idle", paramLabel = "TIME", description = "Before the burst. Default: 5s.")
  Duration idle = Duration.ofSeconds(5);

  @Option(names = "--pattern", paramLabel = "NAME", description = "Sizes. Default: proxy.")
  String pattern = "proxy";

  @Override
  public void run() {
    int tideCount = Objects.requireNonNullElse(tides, options.quick() ? 1 : 4);
    LatencySettings settings =
        new LatencySettings(
            pattern,
            (long) Require.between("--peak", peakMebibytes, 1, 512) << 20,
            Require.positive("--period", period).toMillis(),
            Require.between("--tides", tideCount, 1, 10_000),
            idle.toMillis());
    String sizes = options.patterns().label(pattern);
    List<Contender> contenders = contenders();
    Output output = options.output();
    Map<String, LatencyResult> results = new LinkedHashMap<>();
    List<String> idleReleasers = new ArrayList<>();
    for (Contender each : contenders) {
      output.progress(
          "[latency %d/%d] %s".formatted(results.size() + 1, contenders.size(), each.label()));
      LatencyResult result =
          ChildJvm.call(options, each, LatencyChild.class, settings, LatencyResult.class);
      results.put(each.label(), result);
      if (hasReleaser(each) && result.givenBackBytes() == 0) {
        idleReleasers.add(each.label());
      }
    }
    output.tables("latency", calls(sizes, results), bursts(results));
    output.json("latency", Map.of("settings", settings, "allocators", results));
    output.chart("latency", chart(results));
    if (!idleReleasers.isEmpty()) {
      throw new BenchException(
          "%s gave nothing back, so these figures don't show a releaser at work. Lengthen --period."
              .formatted(String.join(", ", idleReleasers)));
    }
  }

  /** Returns the allocators, and after each Ebb the same one without its releaser. */
  private List<Contender> contenders() {
    List<Contender> contenders = new ArrayList<>();
    for (Contender each : options.contenders()) {
      contenders.add(each);
      if (hasReleaser(each)) {
        contenders.add(each.variant(each.label() + ", releaser off", RELEASER_OFF));
      }
    }
    return contenders;
  }

  private boolean hasReleaser(Contender contender) {
    return contender.isEbb() && !options.jvmArgs(contender).contains(RELEASER_OFF);
  }

  private static Table calls(String sizes, Map<String, LatencyResult> results) {
    Table table =
        new Table(
            "Nanoseconds for one call, " + sizes + " sizes",
            "allocator",
            "call",
            "p50",
            "p99",
            "p99.9",
            "p99.99",
            "max");
    results.forEach((label, result) -> addRow(table, label, "either", result.both()));
    results.forEach((label, result) -> addRow(table, label, "allocate", result.allocate()));
    results.forEach((label, result) -> addRow(table, label, "release", result.release()));
    table.note("Each time includes a reading of the clock, and leaves out writes to the buffer.");
    return table;
  }

  private static void addRow(Table table, String label, String call, Percentiles times) {
    List<String> cells = new ArrayList<>(List.of(label, call));
    for (long nanos : List.of(times.p50(), times.p99(), times.p999(), times.p9999(), times.max())) {
      cells.add(Table.number((double) nanos, 0));
    }
    table.row(cells);
  }

  private Table bursts(Map<String, LatencyResult> results) {
    Table table =
        new Table(
            "First touches: milliseconds for a burst of " + peakMebibytes + " MiB",
            "allocator",
            "allocate, warm",
            "write, warm",
            "allocate, after idle",
            "write, after idle");
    results.forEach(
        (label, result) -> {
          table.row(
              label,
              Table.number(result.warm().allocateMillis()),
              Table.number(result.warm().writeMillis()),
              Table.number(result.afterIdle().allocateMillis()),
              Table.number(result.afterIdle().writeMillis()));
          if (result.givenBackBytes() >= 0) {
            table.note(
                "Given back while calls were timed: %s MiB by %s."
                    .formatted(Table.mebibytes(result.givenBackBytes()), label));
          }
        });
    return table;
  }

  private static BarChart chart(Map<String, LatencyResult> results) {
    BarChart chart = new BarChart("One allocate or release: shorter is faster", "nanoseconds");
    results.forEach(
        (label, result) -> {
          chart.add("p50", label, (double) result.both().p50());
          chart.add("p99", label, (double) result.both().p99());
          chart.add("p99.9", label, (double) result.both().p999());
          chart.add("p99.99", label, (double) result.both().p9999());
        });
    return chart;
  }
}
