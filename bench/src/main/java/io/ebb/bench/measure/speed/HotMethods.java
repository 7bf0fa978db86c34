package io.ebb.bench.measure.speed;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import one.profiler.AsyncProfiler;
import one.profiler.Counter;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.runner.IterationType;

/** Runs async-profiler over a fork's measured iterations, with the library from its jar. */
public final class HotMethods implements InternalProfiler {
  private static final long INTERVAL_NANOS = 1_000_000;
  private static final int METHODS = 60;

  private final String fileStem;
  private int measured;

  /** JMH calls this constructor. */
  public HotMethods(String fileStem) {
    this.fileStem = fileStem;
  }

  @Override
  public String getDescription() {
    return "hot methods, from async-profiler";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    // Loading the library during the warm-up keeps it out of the figures.
    AsyncProfiler profiler = AsyncProfiler.getInstance();
    if (iteration.getType() == IterationType.MEASUREMENT && measured == 0) {
      profiler.start("cpu", INTERVAL_NANOS);
    }
  }

  @Override
  public List<Result<?>> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    if (iteration.getType() == IterationType.MEASUREMENT && ++measured == iteration.getCount()) {
      AsyncProfiler profiler = AsyncProfiler.getInstance();
      profiler.stop();
      try {
        Files.writeString(Path.of(fileStem + ".profile.txt"), profiler.dumpFlat(METHODS));
        Files.writeString(
            Path.of(fileStem + ".stacks.txt"), profiler.dumpCollapsed(Counter.SAMPLES));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return List.of();
  }
}
