package io.ebb.bench.measure.memory;

import io.ebb.bench.support.harness.BenchOptions;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code footprint} part. */
@Command(name = "footprint", description = "Resident memory at the peak of a burst, and after it.")
public final class FootprintCommand implements Runnable {
  @Mixin BenchOptions options = new BenchOptions();
  @Mixin FootprintOptions footprint = new FootprintOptions();

  @Option(
      names = "--cases",
      paramLabel = "PATTERN:PERCENT",
      split = ",",
      description =
          "Sizes, and the share that survives. Default: proxy:0,proxy:1,large:5, or proxy:1 with --quick.")
  List<String> cases = new ArrayList<>();

  @Override
  public void run() {
    List<String> standard =
        options.quick() ? List.of("proxy:1") : List.of("proxy:0", "proxy:1", "large:5");
    new FootprintRun(options, footprint, cases.isEmpty() ? standard : cases).run("footprint");
  }
}
