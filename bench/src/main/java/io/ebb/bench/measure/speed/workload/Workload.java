package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.harness.Child;
import io.netty.buffer.ByteBufAllocator;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The allocator under test. A subclass has one benchmark method, which is called {@code run}. */
@State(Scope.Thread)
public abstract class Workload {
  static final long SEED = 42;

  static {
    Child.endWithParent();
  }

  final ByteBufAllocator allocator = Child.newAllocator();
}
