package io.ebb.bench.measure.speed;

import io.ebb.bench.support.harness.BenchOptions;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code speed} part. */
@Command(name = "speed", description = "Time and garbage per operation, under JMH.")
public final class SpeedCommand implements Callable<Integer> {
  @Mixin BenchOptions options = new BenchOptions();
  @Mixin SpeedOptions speed = new SpeedOptions();

  @Option(
      names = "--rows",
      paramLabel = "ROW",
      split = ",",
      defaultValue = "all",
      description =
          "all (default), standard, small-churn, churn-N-PATTERN, one, heap, plain, virtual,"
              + " handover, grow, accessors, slices, million or mixed.")
  List<String> rows = List.of();

  @Override
  public Integer call() {
    return new SpeedRun(options, speed).run(rows, "speed") ? 0 : 1;
  }
}
