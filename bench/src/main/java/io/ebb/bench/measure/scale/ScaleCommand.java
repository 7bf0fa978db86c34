package io.ebb.bench.measure.scale;

import io.ebb.bench.measure.scale.ScaleChild.ScaleResult;
import io.ebb.bench.measure.scale.ScaleChild.ScaleSettings;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.report.BarChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code scale} part. */
@Command(name = "scale", description = "CPU time with more event loops and more live buffers.")
public final class ScaleCommand implements Runnable {
  record ScaleLine(String allocator, ScaleSettings settings, ScaleResult result) {}

  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--loops",
      paramLabel = "N",
      split = ",",
      description = "Numbers of event loops. Default: 1,2,8,64, or 1,8 with --quick.")
  List<Integer> loops = new ArrayList<>();

  @Option(
      names = "--live",
      paramLabel = "N",
      description = "Live buffers on each loop. Ten times as many run too. Default: 256.")
  int live = 256;

  @Option(names = "--pattern", paramLabel = "NAME", description = "Sizes. Default: gateway.")
  String pattern = "gateway";

  @Option(
      names = "--warmup",
      paramLabel = "TIME",
      description = "Default: 3s, or 1.5s with --quick.")
  @Nullable Duration warmup;

  @Option(
      names = "--measure",
      paramLabel = "TIME",
      description = "Default: 2s, or 1s with --quick.")
  @Nullable Duration measure;

  @Override
  public void run() {
    String sizes = options.patterns().label(pattern);
    List<ScaleSettings> cases = cases();
    List<Contender> contenders = options.contenders();
    Output output = options.output();
    List<ScaleLine> lines = new ArrayList<>();
    for (ScaleSettings settings : cases) {
      for (Contender each : contenders) {
        ScaleResult result =
            ChildJvm.call(
                options, each.withRoomToWaste(), ScaleChild.class, settings, ScaleResult.class);
        lines.add(new ScaleLine(each.label(), settings, result));
        output.progress(
            "[scale %d/%d] %s, %s: %s ns"
                .formatted(
                    lines.size(),
                    cases.size() * contenders.size(),
                    title(settings),
                    each.label(),
                    Table.number(result.loopCpuNanos())));
      }
    }
    report(sizes, lines, output);
  }

  private List<ScaleSettings> cases() {
    boolean quick = options.quick();
    Duration warm = Objects.requireNonNullElse(warmup, Duration.ofMillis(quick ? 1500 : 3000));
    Duration time = Objects.requireNonNullElse(measure, Duration.ofSeconds(quick ? 1 : 2));
    Require.positive("--measure", time);
    Require.between("--live", live, 1, 100_000);
    List<Integer> standard = quick ? List.of(1, 8) : List.of(1, 2, 8, 64);
    List<ScaleSettings> cases = new ArrayList<>();
    for (int count : loops.isEmpty() ? standard : loops) {
      Require.between("--loops", count, 1, 512);
      cases.add(new ScaleSettings(pattern, count, live, warm.toMillis(), time.toMillis()));
      cases.add(new ScaleSettings(pattern, count, 10 * live, warm.toMillis(), time.toMillis()));
    }
    return cases;
  }

  private static void report(String sizes, List<ScaleLine> lines, Output output) {
    Table table =
        new Table(
            "Churn on " + sizes + " sizes: CPU time per operation, and time per releaser pass",
            "loops x live buffers",
            "allocator",
            "loops, ns",
            "process, ns",
            "pass, us",
            "pass per buffer, ns");
    BarChart chart = new BarChart("CPU time per operation, by loops x live buffers", "nanoseconds");
    for (ScaleLine line : lines) {
      ScaleSettings settings = line.settings();
      double passMicros = Objects.requireNonNullElse(line.result().passMicros(), Double.NaN);
      table.row(
          title(settings),
          line.allocator(),
          Table.number(line.result().loopCpuNanos()),
          Table.number(line.result().processCpuNanos()),
          Table.number(passMicros),
          Table.number(1000 * passMicros / settings.loops() / settings.livePerLoop()));
      chart.add(title(settings), line.allocator(), line.result().processCpuNanos());
    }
    table.note(
        "A pass is one trim() after half of the buffers were released, system calls included.");
    output.tables("scale", table);
    output.json("scale", lines);
    output.chart("scale", chart);
  }

  private static String title(ScaleSettings settings) {
    return String.format(Locale.ROOT, "%d x %,d", settings.loops(), settings.livePerLoop());
  }
}
