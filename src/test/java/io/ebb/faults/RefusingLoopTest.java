package io.ebb.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.testing.Gc;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.SingleThreadEventExecutor;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RefusingLoopTest {
  private final Rig rig = Rig.fake(Rig.settings().releaseDelay(Duration.ofMillis(20)));
  private final RefusingLoop loop = new RefusingLoop();

  @BeforeEach
  void stockTheCacheAndRefuse() {
    loop.submit(() -> rig.allocator.directBuffer(8192).release()).syncUninterruptibly();
    loop.refusing = true;
  }

  @AfterEach
  void end() {
    loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).syncUninterruptibly();
    rig.close();
  }

  @Test
  void theReleaserGivesBackTheRestAndAsksAgain() {
    rig.allocator.directBuffer(1 << 20).release();

    rig.idle(Duration.ofSeconds(2));
    assertThat(loop.refusals).hasValueGreaterThan(1);
    assertThat(rig.metric.heldBytes()).isEqualTo(8192);

    loop.refusing = false;
    rig.pass();
    loop.submit(() -> {}).syncUninterruptibly();
    rig.idle(Duration.ofSeconds(1));
    assertThat(rig.metric.heldBytes()).isZero();
  }

  @Test
  void trimGivesBackTheRest() {
    rig.allocator.directBuffer(1 << 20).release();

    assertThat(rig.allocator.trim()).isEqualTo(1 << 20);
    assertThat(rig.metric.cachedBytes()).isEqualTo(8192);
  }

  @Test
  void theReleaserFinishesACloseThatTheLoopRefused() {
    rig.startReleaser();
    rig.allocator.close();
    assertThat(rig.metric.heldBytes()).isEqualTo(8192);

    loop.refusing = false;

    Gc.until("nothing is mapped", () -> rig.metric.mappedBytes() == 0);
  }

  @Test
  void aLoopThatEndsAfterRefusingTheCloseGivesUpItsCache() {
    rig.allocator.close();

    loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).syncUninterruptibly();
    rig.pass();

    assertThat(rig.metric.mappedBytes()).isZero();
  }

  /** Acts as a loop does whose queue is full. */
  private static final class RefusingLoop extends SingleThreadEventExecutor {
    final AtomicInteger refusals = new AtomicInteger();
    volatile boolean refusing;

    RefusingLoop() {
      super(null, new DefaultThreadFactory("refusing"), true);
    }

    @Override
    public void execute(Runnable task) {
      if (refusing) {
        refusals.incrementAndGet();
        throw new RejectedExecutionException();
      }
      super.execute(task);
    }

    @Override
    protected void run() {
      do {
        Runnable task = takeTask();
        if (task != null) {
          task.run();
        }
      } while (!confirmShutdown());
    }
  }
}
