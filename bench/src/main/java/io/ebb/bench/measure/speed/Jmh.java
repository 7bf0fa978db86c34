package io.ebb.bench.measure.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.bench.measure.speed.Row.Trait;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.report.Output;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Times a row in one JMH fork after another, where profilers can attach. Only one may run at a
 * time.
 */
final class Jmh implements Stopwatch {
  /** The JIT recompiles JMH's loop after its first exits, so the warm-up has several. */
  private static final int WARMUP_ITERATIONS = 6;

  private static final int ITERATIONS = 4;
  private static final String CLASS_PATH = "java.class.path";

  static {
    // JMH's lock is for the whole machine: someone else's run would fail this one, and its tests.
    System.setProperty("jmh.ignoreLock", "true");
  }

  private final BenchOptions options;
  private final SpeedOptions speed;
  private final Output output;
  private final Duration warmup;
  private final Duration measure;

  Jmh(BenchOptions options, SpeedOptions speed, Output output) {
    this.options = options;
    this.speed = speed;
    this.output = output;
    warmup = speed.jmhWarmup(options.quick());
    measure = speed.jmhMeasure(options.quick());
  }

  @Override
  public Map<Contender, Fork> time(Row row, List<Contender> contenders, Consumer<String> failures) {
    Map<Contender, Fork> forks = new LinkedHashMap<>();
    for (Contender contender : contenders) {
      try {
        forks.put(contender, run(row, contender));
      } catch (BenchException e) {
        failures.accept(String.valueOf(e.getMessage()));
      }
    }
    return forks;
  }

  /** Returns the settings that make JMH run this row. */
  static ChainedOptionsBuilder selecting(Row row) {
    return new OptionsBuilder()
        .include(Pattern.quote(JmhRow.class.getName() + ".run"))
        .param("row", row.name())
        .threads(row.threads())
        .operationsPerInvocation(row.operations())
        .mode(Mode.AverageTime)
        .shouldFailOnError(true);
  }

  private Fork run(Row row, Contender contender) {
    String stem = row.fileStem(contender);
    ChainedOptionsBuilder jmh = settings(row).jvmArgs(jvmArgs(row, contender));
    if (speed.profile) {
      jmh.addProfiler(HotMethods.class.getName(), output.file(stem).toString());
    }
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    var format =
        OutputFormatFactory.createFormatInstance(
            new PrintStream(log, true, UTF_8), VerboseMode.NORMAL);
    // JMH gives a fork this JVM's class path, and has no option for another.
    String ownClassPath = System.setProperty(CLASS_PATH, options.classPath(contender));
    try {
      RunResult result = new Runner(jmh.build(), format).runSingle();
      if (speed.inlining) {
        output.save(stem + ".inlining.txt", log.toString(UTF_8));
      }
      if (speed.profile) {
        output.progress("wrote " + output.file(stem + ".profile.txt"));
      }
      return toFork(result);
    } catch (RunnerException e) {
      throw new BenchException(row.saveFailure(contender, log.toString(UTF_8), output), e);
    } finally {
      System.setProperty(CLASS_PATH, ownClassPath);
    }
  }

  private ChainedOptionsBuilder settings(Row row) {
    int warmups = row.is(Trait.SLOW_TO_SETTLE) ? WARMUP_ITERATIONS * 3 / 2 : WARMUP_ITERATIONS;
    return selecting(row)
        .timeUnit(TimeUnit.NANOSECONDS)
        .forks(1)
        .warmupIterations(warmup.isZero() ? 0 : warmups)
        .warmupTime(TimeValue.nanoseconds(warmup.toNanos() / WARMUP_ITERATIONS))
        .measurementIterations(ITERATIONS)
        .measurementTime(TimeValue.nanoseconds(measure.toNanos() / ITERATIONS))
        .syncIterations(false)
        .addProfiler(GCProfiler.class);
  }

  private String[] jvmArgs(Row row, Contender contender) {
    List<String> args = new ArrayList<>(options.jvmArgs(row.equip(contender)));
    if (!row.is(Trait.PLAIN_THREAD)) {
      args.add("-Djmh.executor=CUSTOM");
      args.add("-Djmh.executor.class=" + EventLoopExecutor.class.getName());
    }
    if (speed.profile) {
      args.addAll(List.of("-XX:+UnlockDiagnosticVMOptions", "-XX:+DebugNonSafepoints"));
    }
    if (speed.inlining) {
      args.addAll(
          List.of("-XX:+UnlockDiagnosticVMOptions", "-XX:+PrintCompilation", "-XX:+PrintInlining"));
    }
    return args.toArray(String[]::new);
  }

  private static Fork toFork(RunResult result) {
    List<Double> iterations =
        result.getAggregatedResult().getIterationResults().stream()
            .map(iteration -> iteration.getPrimaryResult().getScore())
            .toList();
    Result<?> garbage = result.getSecondaryResults().get("gc.alloc.rate.norm");
    return new Fork(
        iterations,
        garbage == null ? Double.NaN : garbage.getScore(),
        result.getParams().getWarmup().getCount(),
        true);
  }
}
