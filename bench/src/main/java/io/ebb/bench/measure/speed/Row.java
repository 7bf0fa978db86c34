package io.ebb.bench.measure.speed;

import io.ebb.bench.measure.speed.workload.Workload;
import java.util.Map;
import java.util.Set;

/**
 * One line of the speed table.
 *
 * @param name what {@code --rows} calls it
 * @param params the workload's JMH parameters
 */
record Row(
    String name,
    String title,
    Class<? extends Workload> workload,
    Map<String, String> params,
    Set<Trait> traits) {

  enum Trait {
    SMALL_CHURN,
    PLAIN_THREAD,
    NEEDS_JAVA_21,
    /** It keeps the compiler from its core, or needs many operations to reach a steady state. */
    SLOW_TO_SETTLE,
    /** It is not one of the standard rows, so it stays out of their mean. */
    EXTRA
  }

  boolean is(Trait trait) {
    return traits.contains(trait);
  }
}
