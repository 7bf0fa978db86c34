package io.ebb.bench.measure.memory;

import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.harness.Resident;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;

/**
 * The resident memory of a JVM that has done all but use the allocator under test.
 *
 * <p>Threads start, classes load, and the compiler and the collector touch their own memory, all on
 * first use. A rehearsal on the Java heap, which is resident already, keeps that out of the growth.
 */
final class Baseline {
  private static final int REHEARSALS = 4;
  private static final int REHEARSAL_SIZE = 64;
  private static final int REHEARSAL_BUFFERS = 100_000;
  private static final int SETTLING_READINGS = 20;

  private Baseline() {}

  static long afterRehearsal(EventLoops loops) throws InterruptedException {
    ByteBufAllocator onHeap = new UnpooledByteBufAllocator(false, true);
    for (int i = 0; i < REHEARSALS; i++) {
      loops.onEach(
          loop -> {
            Burst burst =
                new Burst(random -> REHEARSAL_SIZE, REHEARSAL_SIZE * REHEARSAL_BUFFERS, 0, loop);
            burst.fill(onHeap::heapBuffer);
            burst.ebb();
          });
    }
    // The lowest reading, because the compiler's scratch memory would hide some growth.
    long lowest = Long.MAX_VALUE;
    for (int i = 0; i < SETTLING_READINGS; i++) {
      Thread.sleep(10);
      lowest = Math.min(lowest, Resident.bytes());
    }
    return lowest;
  }
}
