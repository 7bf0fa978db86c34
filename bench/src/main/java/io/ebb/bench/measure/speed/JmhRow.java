package io.ebb.bench.measure.speed;

import io.ebb.bench.measure.speed.workload.Workload;
import io.ebb.bench.support.harness.Child;
import io.netty.buffer.ByteBufAllocator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/** Runs any row as a JMH benchmark. Only JMH calls this, in its forks. */
@State(Scope.Thread)
public class JmhRow {
  /** The allocator that a row's threads share. */
  @State(Scope.Benchmark)
  public static class Shared {
    static {
      Child.endWithParent();
    }

    final ByteBufAllocator allocator = Child.newAllocator();
  }

  @Param("one")
  public String row = "";

  @SuppressWarnings("NullAway.Init")
  private Workload workload;

  @Setup
  public void create(Shared shared, ThreadParams thread) {
    workload = Rows.inChild(row).workload(shared.allocator, thread.getThreadIndex());
  }

  @Setup(Level.Iteration)
  public void resume() {
    workload.resume();
  }

  @TearDown(Level.Iteration)
  public void pause() {
    workload.pause();
  }

  @Benchmark
  public void run() {
    workload.run();
  }
}
