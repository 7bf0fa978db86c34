package io.ebb.bench.measure.traffic;

import io.ebb.bench.measure.memory.FootprintOptions;
import io.ebb.bench.measure.memory.FootprintRun;
import io.ebb.bench.measure.speed.SpeedOptions;
import io.ebb.bench.measure.speed.SpeedRun;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.sizes.Histogram;
import io.ebb.bench.support.sizes.HistogramReader;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code traffic} part. */
@Command(name = "traffic", description = "Speed and footprint on your own size,count histogram.")
public final class TrafficCommand implements Callable<Integer> {
  private static final long MAX_CHURN_BYTES = 256 << 20;

  @Mixin BenchOptions options = new BenchOptions();
  @Mixin SpeedOptions speed = new SpeedOptions();
  @Mixin FootprintOptions footprint = new FootprintOptions();

  @Parameters(paramLabel = "FILE", description = "Rows of a size in bytes and how often it occurs.")
  Path file = Path.of("");

  @Option(names = "--check", description = "Only read the file, and say what it holds.")
  boolean check;

  @SuppressWarnings("NullAway.Init")
  @Spec
  CommandSpec spec;

  @Override
  public Integer call() {
    Histogram histogram = HistogramReader.read(file);
    spec.commandLine().getOut().println(histogram);
    spec.commandLine().getOut().flush();
    if (check) {
      return 0;
    }
    options.useSizes(file);
    // Built first, so that a bad option fails before the speed rows and not after them.
    FootprintRun bursts = new FootprintRun(options, footprint, List.of("traffic:1"));
    boolean succeeded = new SpeedRun(options, speed).run(rows(histogram), "traffic-speed");
    bursts.run("traffic-footprint");
    return succeeded ? 0 : 1;
  }

  /** Churn with few, some and many live buffers, as far as they fit in memory. */
  private static List<String> rows(Histogram histogram) {
    long most = Math.max(1, (long) (MAX_CHURN_BYTES / histogram.mean()));
    return Stream.of(128, 1024, 8192)
        .map(live -> "churn-" + Math.min(live, most) + "-traffic")
        .toList();
  }
}
