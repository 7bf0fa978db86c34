package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.harness.Child;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.infra.Blackhole;

/** Starts many virtual threads. Each allocates a few buffers, then releases them. */
public class VirtualThreads extends Workload {
  private static final int THREADS = 1000;
  private static final int BUFFERS = 64;

  private final int[] sizes = Child.patterns().get("gateway").draw(THREADS * BUFFERS, SEED);
  private final List<Callable<ByteBuf[]>> tasks = new ArrayList<>();

  @SuppressWarnings("NullAway.Init")
  private ExecutorService executor;

  @Setup
  public void prepare() throws ReflectiveOperationException {
    // By reflection, because this compiles for Java 17.
    executor =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    for (int thread = 0; thread < THREADS; thread++) {
      int first = thread * BUFFERS;
      tasks.add(() -> allocateAndRelease(first));
    }
  }

  @Benchmark
  @OperationsPerInvocation(THREADS * BUFFERS)
  public void run(Blackhole escape) throws InterruptedException, ExecutionException {
    for (var result : executor.invokeAll(tasks)) {
      escape.consume(result.get());
    }
  }

  private ByteBuf[] allocateAndRelease(int first) {
    ByteBuf[] buffers = new ByteBuf[BUFFERS];
    for (int i = 0; i < BUFFERS; i++) {
      buffers[i] = allocator.directBuffer(sizes[first + i]).writeByte(1);
    }
    for (ByteBuf buffer : buffers) {
      buffer.release();
    }
    return buffers;
  }
}
