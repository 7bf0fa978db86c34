package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.harness.Churn;

/**
 * Replaces one of many live buffers, reading every cache line of the old and writing every byte of
 * the new.
 */
public final class FilledChurning implements Workload {
  private final Churn churn;

  public FilledChurning(Churn churn) {
    this.churn = churn;
  }

  @Override
  public void run() {
    Escape.consume(churn.filledStep());
  }
}
