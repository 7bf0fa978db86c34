package io.ebb.bench.measure.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.bench.measure.speed.TurnChild.Turn;
import io.ebb.bench.measure.speed.workload.Workload;
import io.ebb.bench.support.harness.Allocators;
import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.sizes.SizePatterns;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.util.concurrent.FastThreadLocalThread;
import io.netty.util.internal.ThreadExecutorMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs every row for a moment in this JVM, because a fork for each would take too long. */
class WorkloadsTest {
  static List<Row> rows() {
    System.setProperty("jmh.ignoreLock", "true");
    return new Rows(new SizePatterns(null)).select(List.of("all", "loops-3x4-96k"));
  }

  @ParameterizedTest
  @MethodSource("rows")
  void theRowRuns(Row row) throws RunnerException {
    assumeTrue(!row.is(Row.Trait.NEEDS_JAVA_21) || Runtime.version().feature() >= 21);
    ChainedOptionsBuilder options =
        Jmh.selecting(row)
            .forks(0)
            .warmupIterations(0)
            .measurementIterations(2)
            .measurementTime(TimeValue.milliseconds(5))
            .verbosity(VerboseMode.SILENT);
    assertThat(new Runner(options.build()).runSingle().getPrimaryResult().getScore()).isPositive();
  }

  @Test
  void onlyTheRecyclingFloorHandsOutAnObjectTwice() {
    for (String name : List.of("floor", "recycling-floor")) {
      ByteBufAllocator floor = Allocators.create(name);
      new Rows(new SizePatterns(null))
          .select(List.of("short"))
          .forEach(row -> row.workload(floor, 0).run());
      ByteBuf first = floor.directBuffer(8).writeLong(1);
      first.release();
      ByteBuf second = floor.directBuffer(16);

      assertThat(System.identityHashCode(second) == System.identityHashCode(first))
          .isEqualTo(name.startsWith("recycling"));
      assertThat(second.writableBytes()).isEqualTo(16);
      assertThat(second.refCnt()).isOne();
    }
  }

  @Test
  void aTurnRunsOnEveryLoopAndCountsTheirTimeAndGarbage() {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    byte[][] kept = new byte[1][];
    Workload workload =
        () -> {
          threads.add(Thread.currentThread());
          kept[0] = new byte[100_000];
        };
    Row row = new Row("row", "row", 2, 10, (allocator, seed) -> workload, Set.of());
    try (EventLoops loops = new EventLoops(2)) {
      TurnChild child = new TurnChild(row, UnpooledByteBufAllocator.DEFAULT, loops::onEach);
      Turn turn = child.takeTurn(1_000_000);
      assertThat(threads).hasSize(2);
      assertThat(turn.nanos()).isPositive();
      assertThat(turn.operations()).isGreaterThanOrEqualTo(20);
      assertThat(turn.garbage()).isGreaterThanOrEqualTo(10_000);
    }
  }

  @Test
  void theCompilerIsQuietOnceItHasRestedForSeveralTurns() {
    assertThat(Player.isQuiet(turns(0, 0, 0))).as("too few to tell").isFalse();
    assertThat(Player.isQuiet(turns(100, 300, 300, 300, 300))).isFalse();
    assertThat(Player.isQuiet(turns(100, 300, 300, 301, 301, 303))).isTrue();
    assertThat(Player.isQuiet(turns(100, 300, 300, 300, 300, 300, 400))).isFalse();
  }

  /** Turns of 80 ms, with the compiler's total time after each. */
  private static List<Turn> turns(long... compilerMillis) {
    return LongStream.of(compilerMillis)
        .mapToObj(millis -> new Turn(80_000_000, 1, 0, millis))
        .toList();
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
