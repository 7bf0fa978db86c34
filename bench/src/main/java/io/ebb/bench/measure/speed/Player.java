package io.ebb.bench.measure.speed;

import io.ebb.bench.measure.speed.TurnChild.Turn;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.harness.Threads;
import io.ebb.bench.support.report.Stats;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** One contender's live JVM on one row, as the command sees it, and the turns that it has taken. */
final class Player implements AutoCloseable {
  /** The compiler is quiet when it worked for under a twentieth of the last few turns' time. */
  private static final long QUIET_WINDOW_NANOS = 320_000_000;

  private static final int QUIET_DIVISOR = 20;

  private static final Duration HUNG = Duration.ofMinutes(5);

  private final Contender contender;
  private final int threads;
  private final ChildJvm jvm;
  private final List<Turn> turns = new ArrayList<>();

  Player(BenchOptions options, Row row, Contender contender) {
    this.contender = contender;
    threads = row.threads();
    Contender equipped = row.equip(contender.withFlags(List.of(TimedLoop.JVM_FLAG)));
    jvm = ChildJvm.start(options, equipped, TurnChild.class, row.name());
  }

  Contender contender() {
    return contender;
  }

  void awaitReady() {
    jvm.receive(String.class, HUNG);
  }

  void takeTurn(Duration length) {
    jvm.send(Long.toString(length.toNanos()));
    turns.add(jvm.receive(Turn.class, length.plus(HUNG)));
  }

  /** Waits until none of the JVM's threads wants a core. Returns false if the time ran out. */
  boolean awaitAsleep(Duration patience) {
    return Threads.awaitAsleep(jvm.pid(), patience);
  }

  boolean hasQuietCompiler() {
    return isQuiet(turns);
  }

  static boolean isQuiet(List<Turn> turns) {
    long nanos = 0;
    for (int i = turns.size() - 1; i > 0; i--) {
      nanos += turns.get(i).nanos();
      if (nanos >= QUIET_WINDOW_NANOS) {
        long millis =
            turns.get(turns.size() - 1).compilerMillis() - turns.get(i - 1).compilerMillis();
        return TimeUnit.MILLISECONDS.toNanos(millis) < nanos / QUIET_DIVISOR;
      }
    }
    return false;
  }

  /**
   * Returns what the last {@code count} turns measured, as the time of an operation on one thread.
   */
  Fork lastTurns(int count, boolean warm) {
    List<Turn> last = turns.subList(turns.size() - count, turns.size());
    return new Fork(
        last.stream()
            .map(turn -> (double) turn.nanos() * threads / (double) turn.operations())
            .toList(),
        Stats.median(last.stream().map(Turn::garbage).toList()),
        turns.size() - count,
        warm);
  }

  @Override
  public void close() {
    jvm.close();
  }
}
