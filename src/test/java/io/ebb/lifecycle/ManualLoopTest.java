package io.ebb.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.netty.channel.ManualIoEventLoop;
import io.netty.channel.local.LocalIoHandler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A manual event loop borrows its caller's thread, and clears no thread local when it ends. */
class ManualLoopTest {
  @AutoClose private final Rig rig = Rig.fake();

  private ManualIoEventLoop loopWithAStockedCache() {
    ManualIoEventLoop loop =
        new ManualIoEventLoop(Thread.currentThread(), LocalIoHandler.newFactory());
    loop.execute(() -> Loops.stockCache(rig.allocator));
    loop.runNow();
    assertThat(rig.metric.cachedBytes()).isPositive();
    return loop;
  }

  private static void end(ManualIoEventLoop loop) {
    var unused = loop.shutdownGracefully(0, 0, TimeUnit.SECONDS);
    while (!loop.isTerminated()) {
      loop.runNow();
    }
  }

  private void idleOnAnotherThread() {
    CompletableFuture.runAsync(() -> rig.idle(Duration.ofSeconds(5))).join();
  }

  @Test
  void itsCacheEndsWithIt() {
    end(loopWithAStockedCache());

    idleOnAnotherThread();

    assertThat(rig.metric.heldBytes()).isZero();
  }

  @Test
  void theNextLoopOnTheThreadIsAskedToFlush() {
    end(loopWithAStockedCache());
    ManualIoEventLoop second = loopWithAStockedCache();

    idleOnAnotherThread();
    second.runNow();
    idleOnAnotherThread();

    assertThat(rig.metric.heldBytes()).isZero();
    end(second);
  }

  @Test
  void aClosedAllocatorLeavesNothingInTheLoop() {
    ManualIoEventLoop loop = loopWithAStockedCache();

    CompletableFuture.runAsync(rig.allocator::close).join();
    loop.runNow();
    rig.pass();

    assertThat(rig.metric.mappedBytes()).isZero();
    end(loop);
  }
}
