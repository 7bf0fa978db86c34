package io.ebb.bench.measure.speed;

import io.ebb.bench.support.harness.Contender;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A way to time the contenders on a row. */
interface Stopwatch {
  /**
   * Times one round, in fresh JVMs.
   *
   * @param contenders in the order in which they start
   * @param failures hears of each contender that fails, which is then left out of the result
   */
  Map<Contender, Fork> time(Row row, List<Contender> contenders, Consumer<String> failures);
}
