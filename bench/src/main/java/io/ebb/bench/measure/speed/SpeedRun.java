package io.ebb.bench.measure.speed;

import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import java.util.ArrayList;
import java.util.List;

/** Measures rows round by round, with the allocators taking turns on each row. */
public final class SpeedRun {
  private final BenchOptions options;
  private final List<Contender> contenders;
  private final Output output;
  private final Jmh jmh;
  private final int rounds;
  private final List<String> notes = new ArrayList<>();
  private boolean failed;

  public SpeedRun(BenchOptions options, SpeedOptions speed) {
    this.options = options;
    contenders = options.contenders();
    rounds = speed.rounds(options.quick());
    output = options.output();
    jmh = new Jmh(options, speed, output);
  }

  /** Runs the rows and reports them under {@code name}. Returns whether every fork succeeded. */
  public boolean run(List<String> rowNames, String name) {
    List<RowResult> results = new ArrayList<>();
    for (Row row : new Rows(options.patterns()).select(rowNames)) {
      if (row.is(Row.Trait.NEEDS_JAVA_21) && Runtime.version().feature() < 21) {
        notes.add("Skipped '" + row.title() + "': it needs Java 21 or later.");
      } else {
        results.add(new RowResult(row, contenders));
      }
    }
    if (results.isEmpty()) {
      throw new BenchException("no row is left to run. " + String.join(" ", notes));
    }
    int forks = rounds * results.size() * contenders.size();
    int done = 0;
    for (int round = 0; round < rounds; round++) {
      for (int row = 0; row < results.size(); row++) {
        for (int turn = 0; turn < contenders.size(); turn++) {
          // No allocator is always first, or always follows the same row.
          Contender contender = contenders.get((round + row + turn) % contenders.size());
          String outcome = measure(results.get(row), contender);
          output.progress("[speed %d/%d] %s".formatted(++done, forks, outcome));
        }
      }
    }
    new SpeedReport(contenders, results, notes).write(output, name);
    return !failed;
  }

  private String measure(RowResult result, Contender contender) {
    try {
      Fork fork = jmh.run(result.row(), contender);
      result.add(contender, fork);
      return "%s, %s: %s ns"
          .formatted(result.row().name(), contender.label(), Table.number(fork.nanos()));
    } catch (BenchException e) {
      // One failure shouldn't cost the rest of a long run.
      failed = true;
      String message = String.valueOf(e.getMessage());
      notes.add(message);
      return message;
    }
  }
}
