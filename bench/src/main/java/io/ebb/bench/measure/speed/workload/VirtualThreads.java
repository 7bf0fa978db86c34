package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Starts many virtual threads. Each allocates a few buffers, then releases them. */
public final class VirtualThreads implements Workload {
  private static final int THREADS = 1000;
  private static final int BUFFERS = 64;

  public static final int OPERATIONS = THREADS * BUFFERS;

  private final ByteBufAllocator allocator;
  private final int[] sizes;
  private final List<Callable<ByteBuf[]>> tasks = new ArrayList<>();
  private final ExecutorService executor = newExecutor();

  public VirtualThreads(ByteBufAllocator allocator, SizePattern pattern, long seed) {
    this.allocator = allocator;
    sizes = pattern.draw(OPERATIONS, seed);
    for (int thread = 0; thread < THREADS; thread++) {
      int first = thread * BUFFERS;
      tasks.add(() -> allocateAndRelease(first));
    }
  }

  @Override
  public void run() {
    try {
      for (var result : executor.invokeAll(tasks)) {
        Escape.consume(result.get());
      }
    } catch (InterruptedException | ExecutionException e) {
      throw new IllegalStateException("a virtual thread didn't finish", e);
    }
  }

  /** By reflection, because this compiles for Java 17. */
  private static ExecutorService newExecutor() {
    try {
      return (ExecutorService)
          Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("virtual threads need Java 21", e);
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
