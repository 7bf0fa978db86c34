package io.ebb.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.os.OsDetector;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.EventExecutorGroup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

class ManyThreadsTest {
  private static final int DEAD_THREADS = 5000;
  private static final int MIB = 1 << 20;

  @AutoClose private final Rig rig = Rig.fake();

  @Test
  void deadThreadsStrandNothing() throws InterruptedException {
    ByteBuf[] buffers = new ByteBuf[DEAD_THREADS];
    for (int i = 0; i < DEAD_THREADS; i++) {
      Thread thread = new Thread(leaveABuffer(buffers, i));
      thread.start();
      thread.join();
    }
    releaseAndExpectNothingHeld(buffers);
  }

  @Test
  void endedEventLoopsStrandNothing() {
    ByteBuf[] buffers = new ByteBuf[DEAD_THREADS];
    int together = 50;
    for (int first = 0; first < DEAD_THREADS; first += together) {
      EventExecutorGroup loops = new DefaultEventExecutorGroup(together);
      for (int i = first; i < first + together; i++) {
        loops.execute(leaveABuffer(buffers, i));
      }
      Loops.end(loops);
    }
    releaseAndExpectNothingHeld(buffers);
  }

  private Runnable leaveABuffer(ByteBuf[] buffers, int index) {
    return () -> {
      rig.allocator.directBuffer(16_384).release();
      buffers[index] = Marked.mark(rig.allocator.directBuffer(8192), index);
    };
  }

  private void releaseAndExpectNothingHeld(ByteBuf[] buffers) {
    assertThat(rig.metric.heldBytes()).isGreaterThan(32 * MIB);
    for (int i = 0; i < buffers.length; i++) {
      Marked.check(buffers[i], i);
    }
    Arrays.stream(buffers).forEach(ByteBuf::release);

    rig.idle(Duration.ofSeconds(5));

    assertThat(rig.metric.liveBuffers()).isZero();
    assertThat(rig.metric.heldBytes()).isZero();
  }

  @Test
  void anEventLoopWithOneSmallBufferHoldsOnePage() {
    EventExecutorGroup loops = new DefaultEventExecutorGroup(256);
    List<ByteBuf> buffers = new ArrayList<>();
    try (Rig real = Rig.real(Rig.settings())) {
      for (EventExecutor loop : loops) {
        buffers.add(
            loop.submit(() -> real.allocator.directBuffer(256)).syncUninterruptibly().getNow());
      }
      assertThat(real.metric.heldBytes()).isEqualTo(256L * OsDetector.direct().pageSize());
      buffers.forEach(ByteBuf::release);
    } finally {
      Loops.end(loops);
    }
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void aMillionVirtualThreadsShareAFewHeaps() throws Exception {
    int atOnce = 1000;
    Semaphore running = new Semaphore(atOnce);
    AtomicLong intact = new AtomicLong();
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    for (int i = 0; i < 1_000_000; i++) {
      int seed = i;
      running.acquire();
      threads.execute(
          () -> {
            try {
              ByteBuf buffer = Marked.mark(rig.allocator.directBuffer(2048), seed);
              Marked.check(buffer, seed);
              buffer.release();
              intact.incrementAndGet();
            } finally {
              running.release();
            }
          });
    }
    running.acquire(atOnce);
    threads.shutdown();

    assertThat(intact).hasValue(1_000_000);
    assertThat(rig.metric.heldBytes()).isLessThan(8 * MIB);
    rig.idle(Duration.ofSeconds(5));
    assertThat(rig.metric.liveBuffers()).isZero();
    assertThat(rig.metric.heldBytes()).isZero();
  }
}
