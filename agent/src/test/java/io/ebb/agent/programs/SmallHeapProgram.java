package io.ebb.agent.programs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.EventExecutorGroup;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Ordinary loads for a Java heap of 128 MiB, on Netty's default allocator. */
public final class SmallHeapProgram {
  private static final int KIB = 1 << 10;
  private static final int MIB = 1 << 20;
  private static final ByteBufAllocator ALLOCATOR = ByteBufAllocator.DEFAULT;

  private SmallHeapProgram() {}

  public static void main(String[] args) throws Exception {
    switch (args[0]) {
      case "heapOnManyLoops" -> keepOneOnEachLoop(() -> ALLOCATOR.heapBuffer(KIB));
      case "directOnManyLoops" -> keepOneOnEachLoop(() -> ALLOCATOR.directBuffer(KIB));
      case "survivors" -> makeArraysAfterABurst();
      case "queue" -> passLargeBuffersThroughAQueue();
      case "dropped" -> dropLargeBuffers();
      default -> throw new IllegalArgumentException(args[0]);
    }
    System.out.println("passed");
  }

  private static void keepOneOnEachLoop(Callable<ByteBuf> allocation) throws Exception {
    EventExecutorGroup loops = new DefaultEventExecutorGroup(128);
    try {
      List<ByteBuf> kept = new ArrayList<>();
      for (EventExecutor loop : loops) {
        kept.add(loop.submit(allocation).get());
      }
      kept.forEach(ByteBuf::release);
    } finally {
      loops.shutdownGracefully(0, 10, TimeUnit.SECONDS).sync();
    }
  }

  private static void makeArraysAfterABurst() {
    List<ByteBuf> buffers = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      buffers.add(ALLOCATOR.heapBuffer(4 * KIB));
    }
    AtomicInteger count = new AtomicInteger();
    buffers.removeIf(buffer -> count.incrementAndGet() % 500 != 0 && buffer.release());

    System.out.println(
        "arrays: " + Stream.generate(() -> new byte[64 * KIB]).limit(1024).toList().size());
    buffers.forEach(ByteBuf::release);
  }

  private static void passLargeBuffersThroughAQueue() {
    Random random = new Random(1);
    Deque<ByteBuf> queue = new ArrayDeque<>();
    long mostUsed = 0;
    for (int i = 0; i < 1000; i++) {
      int size = 2 * MIB + random.nextInt(10 * MIB);
      while (queue.stream().mapToLong(ByteBuf::capacity).sum() + size > 32 * MIB) {
        queue.remove().release();
      }
      queue.add(ALLOCATOR.heapBuffer(size));
      mostUsed =
          Math.max(
              mostUsed, ((ByteBufAllocatorMetricProvider) ALLOCATOR).metric().usedHeapMemory());
    }
    queue.forEach(ByteBuf::release);
    System.out.println("used at most 48 MiB: " + (mostUsed <= 48 * MIB));
    for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
      System.out.println(collector.getName() + ": " + collector.getCollectionCount());
    }
  }

  private static void dropLargeBuffers() throws InterruptedException {
    LeakLog.listen();
    for (int i = 0; i < 64; i++) {
      ALLOCATOR.heapBuffer(8 * MIB).writeByte(1);
    }
    LeakLog.awaitLeak();
  }
}
