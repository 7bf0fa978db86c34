package io.ebb.bench.measure.speed;

import io.ebb.bench.support.harness.BenchOptions;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code speed} part. */
@Command(name = "speed", description = "Time and garbage per operation, in JVMs that take turns.")
public final class SpeedCommand implements Callable<Integer> {
  @Mixin BenchOptions options = new BenchOptions();
  @Mixin SpeedOptions speed = new SpeedOptions();

  @Option(
      names = "--rows",
      paramLabel = "ROW",
      split = ",",
      defaultValue = "all",
      description =
          "all (default), standard, small-churn, server, short, two-loops-sizes, churn-N-PATTERN,"
              + " loops-L-PATTERN, loops-LxN-PATTERN, one, heap, plain, virtual, handover, grow,"
              + " accessors, slices, million, mixed, nio, text, copy, composite, http, frames,"
              + " websocket, filled-gateway, filled-large or two-loops-large. A PATTERN is a name, a"
              + " size such as 128k, or a range such as 64k-4m.")
  List<String> rows = List.of();

  @Override
  public Integer call() {
    return new SpeedRun(options, speed).run(rows, "speed") ? 0 : 1;
  }
}
