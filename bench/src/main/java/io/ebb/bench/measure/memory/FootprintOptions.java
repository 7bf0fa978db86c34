package io.ebb.bench.measure.memory;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The size of the burst, who releases it, and how long the process then idles. */
public final class FootprintOptions {
  enum ReleasedBy {
    OWNER,
    OTHER
  }

  @Option(
      names = "--burst",
      paramLabel = "MIB",
      description = "Live bytes at the peak. Default: 512, or 128 with --quick.")
  @Nullable Integer burstMebibytes;

  @Option(
      names = "--idle",
      paramLabel = "TIME",
      description = "From the last release to the reading. Default: 5s.")
  Duration idle = Duration.ofSeconds(5);

  @Option(
      names = "--released-by",
      paramLabel = "WHO",
      split = ",",
      defaultValue = "owner,other",
      description =
          "owner (the loop that allocated), other (another thread), or owner,other (default).")
  List<ReleasedBy> releasedBy = List.of();

  @Option(
      names = "--parallel",
      paramLabel = "N",
      description = "JVMs at a time. Each takes 1 GiB more than its burst. Default: 1.")
  int parallel = 1;
}
