package io.ebb.bench.demo.soak;

import io.ebb.EbbAllocator;
import io.ebb.EbbMetric;
import io.ebb.bench.support.echo.EchoService;
import io.ebb.bench.support.echo.Keeper;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.harness.Resident;
import io.ebb.bench.support.loopback.ServerProcess;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The soak's server. Connections take turns to be served on their own event loop, on another event
 * loop and on a plain thread. Its one argument is the {@link Fault} to plant.
 */
final class SoakServer {
  /** Has the JVM hand back what its compilers freed, which would pass for memory that Ebb kept. */
  static final List<String> JVM_FLAGS =
      List.of(
          "-XX:+IgnoreUnrecognizedVMOptions",
          "-XX:+UnlockExperimentalVMOptions",
          "-XX:TrimNativeHeapInterval=1000");

  private SoakServer() {}

  public static void main(String[] args) throws IOException {
    EbbAllocator allocator = (EbbAllocator) Child.newAllocator();
    Keeper keeper = Fault.valueOf(args[0]).plantIn(Storage.ANY);
    List<Executor> executors =
        List.of(Runnable::run, EventLoops.newLoop(), Executors.newSingleThreadExecutor());
    AtomicInteger connections = new AtomicInteger();
    ServerProcess.serve(
        allocator,
        2,
        pipeline -> {
          int turn = Math.floorMod(connections.getAndIncrement(), executors.size());
          EchoService.addTo(pipeline, keeper, executors.get(turn));
        },
        () -> read(allocator.metric()));
  }

  private static Reading read(EbbMetric metric) {
    return new Reading(
        Resident.bytes(),
        metric.heldBytes(),
        metric.usedHeapMemory(),
        metric.liveBytes(),
        metric.liveBuffers(),
        new Reading.Work(
            metric.smallAllocations(),
            metric.largeAllocations(),
            metric.hugeAllocations(),
            metric.remoteFrees(),
            metric.givenBackBytes()));
  }
}
