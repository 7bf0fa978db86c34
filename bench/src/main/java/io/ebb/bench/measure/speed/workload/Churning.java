package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.harness.Churn;

/** Replaces one of many live buffers, and touches one byte of each. */
public final class Churning implements Workload {
  private final Churn churn;

  public Churning(Churn churn) {
    this.churn = churn;
  }

  @Override
  public void run() {
    Escape.consume(churn.step());
  }
}
