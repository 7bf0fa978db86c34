package io.ebb.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import io.netty.channel.DefaultEventLoopGroup;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.EventExecutorGroup;
import io.netty.util.concurrent.FastThreadLocal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

@SuppressWarnings("deprecation") // Netty 4.1 has no successor to DefaultEventLoopGroup.
class EventLoopGroupsTest {
  private static final int LOOPS = 4;

  @AutoClose private final Rig rig = Rig.fake();

  private final ExecutorService plainThreads = Executors.newFixedThreadPool(LOOPS);
  private final ExecutorService nettyThreads =
      Executors.newFixedThreadPool(LOOPS, new DefaultThreadFactory("shared"));

  @AfterEach
  void endThreads() {
    plainThreads.shutdown();
    nettyThreads.shutdown();
  }

  @Test
  void groupsComeAndGoOnNettysThreads() {
    comeAndGo(() -> new DefaultEventLoopGroup(LOOPS));
  }

  @Test
  void groupsComeAndGoOnPlainThreads() {
    ThreadFactory factory = Thread::new;
    comeAndGo(() -> new DefaultEventLoopGroup(LOOPS, factory));
  }

  @Test
  void groupsComeAndGoOnAnExecutorWhosePlainThreadsLiveOn() {
    comeAndGo(() -> new DefaultEventLoopGroup(LOOPS, plainThreads));
  }

  @Test
  void groupsComeAndGoOnAnExecutorWhoseNettyThreadsLiveOn() {
    comeAndGo(() -> new DefaultEventLoopGroup(LOOPS, nettyThreads));
  }

  private void comeAndGo(Supplier<EventExecutorGroup> groups) {
    List<ByteBuf> survivors = new ArrayList<>();
    for (int round = 0; round < 20; round++) {
      EventExecutorGroup group = groups.get();
      for (EventExecutor loop : group) {
        int seed = survivors.size();
        loop.execute(() -> Loops.stockCache(rig.allocator));
        survivors.add(
            loop.submit(() -> Marked.mark(rig.allocator.directBuffer(3000), seed))
                .syncUninterruptibly()
                .getNow());
      }
      assertThat(rig.metric.cachedBytes()).isPositive();
      Loops.end(group);
      assertThat(rig.metric.cachedBytes()).isZero();
    }
    assertThat(rig.spanBytes()).as("new loops take over old arenas").isEqualTo(4 << 20);
    rig.idle(Duration.ofSeconds(5));
    for (int i = 0; i < survivors.size(); i++) {
      Marked.check(survivors.get(i), i);
      survivors.get(i).release();
    }

    rig.idle(Duration.ofSeconds(5));

    assertThat(rig.metric.liveBuffers()).isZero();
    assertThat(rig.metric.heldBytes()).isZero();
  }

  @Test
  void aReleaseFromAThreadLocalOfAnEndingLoopStartsNoNewCache() {
    // Netty clears thread locals in the order of their identity hashes, so try many.
    for (int round = 0; round < 15; round++) {
      try (Rig fresh = Rig.fake()) {
        EventExecutor loop = new DefaultEventExecutor(nettyThreads);
        loop.execute(
            () -> {
              for (int i = 0; i < 8; i++) {
                new ReleasedAtTheEnd().set(fresh.allocator.directBuffer(100));
              }
            });
        Loops.end(loop);

        fresh.idle(Duration.ofSeconds(5));

        assertThat(fresh.metric.heldBytes()).isZero();
      }
    }
  }

  private static final class ReleasedAtTheEnd extends FastThreadLocal<ByteBuf> {
    @Override
    protected void onRemoval(ByteBuf buffer) {
      buffer.release();
    }
  }
}
