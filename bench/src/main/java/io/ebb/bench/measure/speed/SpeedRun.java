package io.ebb.bench.measure.speed;

import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.report.Output;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Measures rows round by round, and prints each as it ends. */
public final class SpeedRun {
  private final BenchOptions options;
  private final List<Contender> contenders;
  private final Output output;
  private final Stopwatch stopwatch;
  private final int rounds;
  private final List<String> notes = new ArrayList<>();
  private boolean failed;

  public SpeedRun(BenchOptions options, SpeedOptions speed) {
    this.options = options;
    contenders = options.contenders();
    rounds = speed.rounds(options.quick());
    output = options.output();
    stopwatch =
        speed.usesJmh() ? new Jmh(options, speed, output) : new Turns(options, speed, output);
  }

  /** Runs the rows and reports them under {@code name}. Returns whether every JVM succeeded. */
  public boolean run(List<String> rowNames, String name) {
    List<RowResult> results = new ArrayList<>();
    for (Row row : new Rows(options.patterns()).select(rowNames)) {
      for (Contender each : contenders) {
        if (each.isFloor() && !row.is(Row.Trait.SHORT)) {
          throw new BenchException(
              "%s can't run %s. Use --rows short.".formatted(each.label(), row.name()));
        }
      }
      if (row.is(Row.Trait.NEEDS_JAVA_21) && Runtime.version().feature() < 21) {
        notes.add("Skipped '" + row.title() + "': it needs Java 21 or later.");
      } else {
        results.add(new RowResult(row, contenders));
      }
    }
    if (results.isEmpty()) {
      throw new BenchException("no row is left to run. " + String.join(" ", notes));
    }
    int done = 0;
    for (int round = 0; round < rounds; round++) {
      for (int row = 0; row < results.size(); row++) {
        // No allocator is always first, or always follows the same row.
        List<Contender> order = new ArrayList<>(contenders);
        Collections.rotate(order, -(round + row));
        String outcome = measure(results.get(row), order);
        output.progress("[speed %d/%d] %s".formatted(++done, rounds * results.size(), outcome));
      }
    }
    new SpeedReport(contenders, results, notes).write(output, name);
    return !failed;
  }

  private String measure(RowResult result, List<Contender> order) {
    long start = System.nanoTime();
    RowResult round = new RowResult(result.row(), contenders);
    Map<Contender, Fork> forks = stopwatch.time(result.row(), order, this::fail);
    forks.forEach(result::add);
    forks.forEach(round::add);
    return "%s (%d s)".formatted(round, TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start));
  }

  /** One failure shouldn't cost the rest of a long run. */
  private void fail(String message) {
    failed = true;
    output.progress(message);
    if (!notes.contains(message)) {
      notes.add(message);
    }
  }
}
