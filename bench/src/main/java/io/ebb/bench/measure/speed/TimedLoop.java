package io.ebb.bench.measure.speed;

import io.ebb.bench.measure.speed.workload.Workload;

/**
 * Calls one workload until a deadline, and counts the calls. Only the workload's thread uses it.
 */
final class TimedLoop {
  /** Keeps the measured code in one compilation, which the loops around it can't replace later. */
  static final String JVM_FLAG =
      "-XX:CompileCommand=dontinline," + TimedLoop.class.getName() + "::runBatch";

  /** Long enough to hide the clock's cost, and short enough to be compiled within a turn or two. */
  private static final long BATCH_NANOS = 25_000;

  private static final int MAX_BATCH = 1 << 16;

  record Lap(long startNanos, long endNanos, long calls, long leadInCalls) {}

  private final Workload workload;

  /** Volatile, so that the JIT can't merge one call's work with the next one's. */
  private volatile int batch = 1;

  private long nanosPerCall;

  TimedLoop(Workload workload) {
    this.workload = workload;
  }

  /** Runs untimed until {@code start}, and then timed until {@code end}, at least once. */
  Lap run(long start, long end) {
    workload.resume();
    // A call that is longer than the lead-in is its own lead-in.
    long leadInCalls = System.nanoTime() + nanosPerCall - start < 0 ? runUntil(start) : 0;
    long startNanos = System.nanoTime();
    long calls = runUntil(end);
    long endNanos = System.nanoTime();
    workload.pause();
    nanosPerCall = Math.max(1, (endNanos - startNanos) / calls);
    batch = (int) Math.max(1, Math.min(MAX_BATCH, BATCH_NANOS / nanosPerCall));
    return new Lap(startNanos, endNanos, calls, leadInCalls);
  }

  private long runUntil(long deadline) {
    long calls = 0;
    do {
      calls += runBatch();
    } while (System.nanoTime() - deadline < 0);
    return calls;
  }

  private int runBatch() {
    int calls = 0;
    while (calls < batch) {
      workload.run();
      calls++;
    }
    return calls;
  }
}
