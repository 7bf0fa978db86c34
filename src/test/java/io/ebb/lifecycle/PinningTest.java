package io.ebb.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutorGroup;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.io.TempDir;

/**
 * Up to Java 23, a virtual thread that waits inside a monitor keeps its carrier. Ebb never waits
 * there, so it pins a carrier only while it computes. The JVM's own events are the witness.
 */
@EnabledForJreRange(minVersion = 21, maxVersion = 23)
class PinningTest {
  private static final int THREADS = 32;

  @TempDir private Path folder;

  @Test
  void theWitnessSeesAPinnedThread() throws Exception {
    Object monitor = new Object();
    Runnable pinned =
        () -> {
          synchronized (monitor) {
            LockSupport.parkNanos(1_000_000);
          }
        };

    assertThat(pinnedWaitsIn(() -> onVirtualThreads(1, pinned))).isNotEmpty();
  }

  @Test
  void noCallWaitsWhilePinned() throws Exception {
    EbbAllocator allocator =
        Rig.defaults()
            .maxDirectMemory(24 << 20)
            .releaseDelay(Duration.ZERO)
            .leakTracking(LeakTracking.ALL)
            .build();
    // A loop with a cache that never answers makes each flush wait as long as it can.
    EventExecutorGroup loop = new DefaultEventExecutorGroup(1);
    Semaphore stuck = new Semaphore(0);
    loop.submit(() -> allocator.directBuffer(64).release()).sync();
    loop.execute(stuck::acquireUninterruptibly);
    try {
      List<RecordedEvent> waits =
          pinnedWaitsIn(
              () -> {
                onVirtualThreads(THREADS, () -> churn(allocator));
                onVirtualThreads(2, allocator::trim);
                onVirtualThreads(2, allocator::close);
              });

      assertThat(allocator.metric().refusals()).isPositive();
      assertThat(waits).isEmpty();
    } finally {
      stuck.release();
      Loops.end(loop);
    }
  }

  private static void churn(EbbAllocator allocator) {
    Random sizes = new Random(Thread.currentThread().hashCode());
    try (BufferScope scope = allocator.openScope("churn")) {
      for (int i = 0; i < 200; i++) {
        ByteBufAllocator from = i % 2 == 0 ? allocator : scope;
        ByteBuf buffer = from.heapBuffer(sizes.nextInt(300_000));
        try {
          int size = i == 100 ? 25 << 20 : sizes.nextInt(1 << sizes.nextInt(24));
          growAndRelease(allocator.directBuffer(64), size);
        } catch (OutOfMemoryError refused) {
          var unused = allocator.leakReport();
        }
        buffer.release();
      }
    }
  }

  @SuppressWarnings("ThreadPriorityCheck") // The yield moves the release to another carrier.
  private static void growAndRelease(ByteBuf buffer, int size) {
    try {
      buffer.capacity(size);
      Thread.yield();
    } finally {
      buffer.release();
    }
  }

  private static void onVirtualThreads(int count, Runnable task) throws Exception {
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    List<Future<?>> runs = new ArrayList<>();
    while (runs.size() < count) {
      runs.add(threads.submit(task));
    }
    for (Future<?> run : runs) {
      run.get();
    }
    threads.shutdown();
  }

  private interface Work {
    void run() throws Exception;
  }

  private List<RecordedEvent> pinnedWaitsIn(Work work) throws Exception {
    Path file = folder.resolve("pins.jfr");
    try (Recording recording = new Recording()) {
      // Object.wait pins too, but has an event of its own.
      for (String event : List.of("jdk.VirtualThreadPinned", "jdk.JavaMonitorWait")) {
        recording.enable(event).withThreshold(Duration.ZERO).withStackTrace();
      }
      recording.start();
      work.run();
      recording.dump(file);
    }
    return RecordingFile.readAllEvents(file).stream().filter(PinningTest::isOurs).toList();
  }

  private static boolean isOurs(RecordedEvent event) {
    // A wait for a class to be initialized has no Object.wait on top, and happens once.
    return event.getThread() != null
        && event.getThread().getBoolean("virtual")
        && event.getStackTrace() != null
        && event
            .getStackTrace()
            .getFrames()
            .get(0)
            .getMethod()
            .getType()
            .getName()
            .startsWith("java.");
  }
}
