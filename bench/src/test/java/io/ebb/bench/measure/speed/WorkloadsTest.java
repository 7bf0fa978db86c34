package io.ebb.bench.measure.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.bench.measure.speed.workload.EventLoopExecutor;
import io.ebb.bench.support.sizes.SizePatterns;
import io.netty.util.concurrent.FastThreadLocalThread;
import io.netty.util.internal.ThreadExecutorMap;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs every row for a moment in this JVM, because a fork for each would take too long. */
class WorkloadsTest {
  static List<Row> rows() {
    System.setProperty("jmh.ignoreLock", "true");
    return new Rows(new SizePatterns(null)).select(List.of("all"));
  }

  @ParameterizedTest
  @MethodSource("rows")
  void theRowRuns(Row row) throws RunnerException {
    assumeTrue(!row.is(Row.Trait.NEEDS_JAVA_21) || Runtime.version().feature() >= 21);
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(Pattern.quote(row.workload().getName() + ".run"))
            .mode(Mode.AverageTime)
            .forks(0)
            .warmupIterations(0)
            .measurementIterations(2)
            .measurementTime(TimeValue.milliseconds(5))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    row.params().forEach(options::param);
    assertThat(new Runner(options.build()).runSingle().getPrimaryResult().getScore()).isPositive();
  }

  @Test
  void theWorkerIsWhatAllocatorsTakeForAnEventLoop() throws Exception {
    EventLoopExecutor executor = new EventLoopExecutor(1, "test");
    try {
      assertThat(executor.submit(Thread::currentThread).get())
          .isInstanceOf(FastThreadLocalThread.class);
      assertThat(executor.submit(() -> ThreadExecutorMap.currentExecutor() != null).get()).isTrue();
    } finally {
      executor.shutdown();
    }
  }
}
