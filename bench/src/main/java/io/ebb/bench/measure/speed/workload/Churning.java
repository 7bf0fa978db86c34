package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.Churn;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Replaces one of many live buffers. */
public class Churning extends Workload {
  @Param("1024")
  public int live;

  @Param("gateway")
  public String pattern = "";

  @Param("false")
  public boolean heap;

  @SuppressWarnings("NullAway.Init")
  private Churn churn;

  @Setup
  public void fill() {
    churn = new Churn(allocator, heap, Child.patterns().get(pattern), live, SEED);
  }

  @Benchmark
  public byte run() {
    return churn.step();
  }
}
