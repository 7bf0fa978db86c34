package io.ebb.bench.measure.speed.workload;

/**
 * The work of one row on one thread. The thread that created it makes every call.
 *
 * <p>A JVM runs only one row, so the JIT inlines {@link #run} into the loop that times it.
 */
public interface Workload {
  /** Does the row's operation, as many times as the row says that one call does. */
  void run();

  /** Comes before a stretch of calls to {@link #run}. */
  default void resume() {}

  /** Comes after a stretch of calls. No thread of the workload may stay busy. */
  default void pause() {}
}
