package io.ebb.bench.measure.speed;

import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.input.Require;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How long and how often each row is measured, and with which tools attached. */
public final class SpeedOptions {
  private static final Duration DEFAULT_TURN = Duration.ofMillis(80);
  private static final int MAX_TURNS = 100_000;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Fresh JVMs for each row and allocator. Default: 3, or 1 with --quick.")
  @Nullable Integer rounds;

  @Option(
      names = "--turns",
      paramLabel = "N",
      description = "Measured turns of each JVM. Default: 15, or 9 with --quick.")
  @Nullable Integer turns;

  @Option(names = "--turn", paramLabel = "TIME", description = "One turn. Default: 80ms.")
  @Nullable Duration turn;

  @Option(
      names = "--warmup",
      paramLabel = "TIME",
      description =
          "Warm-up in each JVM. Default: until its compiler is quiet; under JMH 3s, or 1.2s with --quick.")
  @Nullable Duration warmup;

  @Option(
      names = "--measure",
      paramLabel = "TIME",
      description =
          "Measurement in each JVM, in place of --turns. Default under JMH: 2s, or 800ms with --quick.")
  @Nullable Duration measure;

  @Option(names = "--jmh", description = "Run one JMH fork after another, and take no turns.")
  boolean jmh;

  @Option(names = "--profile", description = "Save the hot methods, from async-profiler. Uses JMH.")
  boolean profile;

  @Option(
      names = "--inlining",
      description = "Save the JIT's compilation and inlining log. Uses JMH.")
  boolean inlining;

  boolean usesJmh() {
    boolean usesJmh = jmh || profile || inlining;
    if (usesJmh && (turns != null || turn != null)) {
      throw new BenchException("JMH takes no turns. Use --measure in place of --turns and --turn.");
    }
    return usesJmh;
  }

  int rounds(boolean quick) {
    return Require.between("--rounds", Objects.requireNonNullElse(rounds, quick ? 1 : 3), 1, 1000);
  }

  Duration turn() {
    Duration length = Require.positive("--turn", Objects.requireNonNullElse(turn, DEFAULT_TURN));
    return measure != null && Require.positive("--measure", measure).compareTo(length) < 0
        ? measure
        : length;
  }

  int turns(boolean quick) {
    if (measure == null) {
      return Require.between(
          "--turns", Objects.requireNonNullElse(turns, quick ? 9 : 15), 1, MAX_TURNS);
    }
    if (turns != null) {
      throw new BenchException("--turns and --measure both set how long to measure. Give one.");
    }
    return (int) Math.min(MAX_TURNS, measure.dividedBy(turn()));
  }

  Duration jmhWarmup(boolean quick) {
    return Objects.requireNonNullElse(warmup, Duration.ofMillis(quick ? 1200 : 3000));
  }

  Duration jmhMeasure(boolean quick) {
    return Require.positive(
        "--measure", Objects.requireNonNullElse(measure, Duration.ofMillis(quick ? 800 : 2000)));
  }
}
