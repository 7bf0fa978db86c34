package io.ebb.bench.measure.speed;

import io.ebb.bench.measure.speed.workload.Escape;
import io.ebb.bench.measure.speed.workload.Workload;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.report.Output;
import io.netty.buffer.ByteBufAllocator;
import java.util.Set;

/**
 * One line of the speed table.
 *
 * @param name what {@code --rows} calls it
 * @param threads how many run a workload each, at the same time and on one allocator
 * @param operations how many one call of the workload does
 */
record Row(
    String name,
    String title,
    int threads,
    int operations,
    WorkloadFactory factory,
    Set<Trait> traits) {
  private static final long FIRST_SEED = 42;

  @FunctionalInterface
  interface WorkloadFactory {
    Workload create(ByteBufAllocator allocator, long seed);
  }

  enum Trait {
    STANDARD,
    SMALL_CHURN,
    SERVER,
    /** Little but the buffer object and its memory, on one thread. The floors can run it. */
    SHORT,
    /** A churn that the user made up. */
    ADDED,
    PLAIN_THREAD,
    NEEDS_JAVA_21,
    /** It keeps the compiler from its core, or needs many operations to reach a steady state. */
    SLOW_TO_SETTLE
  }

  boolean is(Trait trait) {
    return traits.contains(trait);
  }

  /** Creates the workload of the thread with this index, which must be the caller. */
  Workload workload(ByteBufAllocator allocator, int thread) {
    return factory.create(allocator, FIRST_SEED + thread);
  }

  /** Returns the contender with the flags that this row needs. */
  Contender equip(Contender contender) {
    return (threads > 1 ? contender.withRoomToWaste() : contender).withFlags(Escape.JVM_FLAGS);
  }

  /** Returns how the names of a contender's files for this row begin. */
  String fileStem(Contender contender) {
    return name + "." + contender.fileLabel();
  }

  /** Saves the last words of a contender that failed, and returns a line that points to them. */
  String saveFailure(Contender contender, String log, Output output) {
    String file = fileStem(contender) + ".log";
    output.save(file, log);
    return "%s failed on %s. See %s.".formatted(contender.label(), name, output.file(file));
  }

  Row withOperations(int count) {
    return new Row(name, title, threads, count, factory, traits);
  }

  Row withThreads(int count) {
    return new Row(name, title, count, operations, factory, traits);
  }
}
