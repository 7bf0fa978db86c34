package io.ebb.bench.measure.speed;

import io.ebb.bench.support.input.Require;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How long and how often each row is measured, and with which tools attached. */
public final class SpeedOptions {
  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "JVMs for each row and allocator. Default: 3, or 1 with --quick.")
  @Nullable Integer rounds;

  @Option(
      names = "--warmup",
      paramLabel = "TIME",
      description = "Warm-up in each JVM. Default: 3s, or 1.2s with --quick.")
  @Nullable Duration warmup;

  @Option(
      names = "--measure",
      paramLabel = "TIME",
      description = "Measurement in each JVM. Default: 2s, or 800ms with --quick.")
  @Nullable Duration measure;

  @Option(names = "--profile", description = "Save the hot methods, from async-profiler.")
  boolean profile;

  @Option(names = "--inlining", description = "Save the JIT's compilation and inlining log.")
  boolean inlining;

  int rounds(boolean quick) {
    return Require.between("--rounds", Objects.requireNonNullElse(rounds, quick ? 1 : 3), 1, 1000);
  }

  Duration warmup(boolean quick) {
    return Objects.requireNonNullElse(warmup, Duration.ofMillis(quick ? 1200 : 3000));
  }

  Duration measure(boolean quick) {
    return Require.positive(
        "--measure", Objects.requireNonNullElse(measure, Duration.ofMillis(quick ? 800 : 2000)));
  }
}
