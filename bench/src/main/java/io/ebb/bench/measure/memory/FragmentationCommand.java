package io.ebb.bench.measure.memory;

import com.google.gson.Gson;
import io.ebb.bench.measure.memory.FragmentationChild.FragmentationSample;
import io.ebb.bench.measure.memory.FragmentationChild.FragmentationSettings;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.report.LineChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.report.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code fragmentation} part. */
@Command(
    name = "fragmentation",
    description = "Resident memory while large buffers of mixed sizes and lifetimes churn.")
public final class FragmentationCommand implements Runnable {
  private static final int INTERVALS = 12;

  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "For each allocator. Default: 60s, or 6s with --quick.")
  @Nullable Duration duration;

  @Option(names = "--live", paramLabel = "MIB", description = "Live bytes. Default: 512.")
  int liveMebibytes = 512;

  @Option(names = "--pattern", paramLabel = "NAME", description = "Sizes. Default: large.")
  String pattern = "large";

  @Override
  public void run() {
    Duration time =
        Objects.requireNonNullElse(duration, Duration.ofSeconds(options.quick() ? 6 : 60));
    FragmentationSettings settings =
        new FragmentationSettings(
            pattern,
            (long) Require.between("--live", liveMebibytes, 1, 4096) << 20,
            Require.positive("--duration", time).toMillis() / INTERVALS,
            INTERVALS);
    String title =
        "Resident growth over live bytes: %d MiB, %s sizes"
            .formatted(liveMebibytes, options.patterns().label(pattern));
    Output output = options.output();
    Map<String, List<FragmentationSample>> results = new LinkedHashMap<>();
    LineChart chart = new LineChart(title, "seconds", "times the live bytes");
    for (Contender contender : options.contenders()) {
      List<FragmentationSample> samples = measure(contender, settings, output);
      samples.forEach(sample -> chart.add(contender.label(), sample.seconds(), sample.ratio()));
      results.put(contender.label(), samples);
    }
    output.tables("fragmentation", table(title, results));
    output.json("fragmentation", Map.of("settings", settings, "allocators", results));
    output.chart("fragmentation", chart);
  }

  private List<FragmentationSample> measure(
      Contender contender, FragmentationSettings settings, Output output) {
    List<FragmentationSample> samples = new ArrayList<>();
    String argument = new Gson().toJson(settings);
    try (ChildJvm child =
        ChildJvm.start(options, contender.withRoomToWaste(), FragmentationChild.class, argument)) {
      for (int i = 1; i <= INTERVALS; i++) {
        FragmentationSample sample = child.receive(FragmentationSample.class);
        samples.add(sample);
        output.progress(
            "[fragmentation %d/%d] %s: %s times the live bytes"
                .formatted(i, INTERVALS, contender.label(), Table.number(sample.ratio())));
      }
    }
    return samples;
  }

  private static Table table(String title, Map<String, List<FragmentationSample>> results) {
    List<String> header = new ArrayList<>(List.of("interval"));
    header.addAll(results.keySet());
    Table table = new Table(title, header);
    List<FragmentationSample> first = results.values().iterator().next();
    for (int i = 0; i < INTERVALS; i++) {
      int interval = i;
      String label = "to " + Table.number(first.get(i).seconds(), 1) + " s";
      table.row(row(label, results, samples -> samples.get(interval).ratio()));
    }
    table.row(
        row(
            "worst reading",
            results,
            samples ->
                samples.stream().mapToDouble(FragmentationSample::worstRatio).max().orElseThrow()));
    table.row(row("creep", results, samples -> third(samples, 2) - third(samples, 1)));
    table.note("Creep is the mean of the last third of the run, less that of the middle third.");
    return table;
  }

  private static double third(List<FragmentationSample> samples, int index) {
    List<FragmentationSample> part =
        samples.subList(index * INTERVALS / 3, (index + 1) * INTERVALS / 3);
    return Stats.mean(part.stream().map(FragmentationSample::ratio).toList());
  }

  private static List<String> row(
      String label,
      Map<String, List<FragmentationSample>> results,
      Function<List<FragmentationSample>, Double> figure) {
    List<String> cells = new ArrayList<>(List.of(label));
    results.values().forEach(samples -> cells.add(Table.number(figure.apply(samples), 3)));
    return cells;
  }
}
