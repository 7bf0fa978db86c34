package io.ebb.it.jvm;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.ebb.EbbMetric;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoopGroup;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.FastThreadLocalThread;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReferenceArray;
import reactor.blockhound.BlockHound;

/**
 * Under BlockHound, event loops allocate, grow and release each other's buffers in every tier,
 * while the releaser runs and the limit refuses some of them.
 */
final class BlockHoundProgram {
  private static final int LOOPS = 4;
  private static final int STEPS = 1500;
  private static final int LIMIT = 32 << 20;

  private final AtomicReferenceArray<ByteBuf> shared = new AtomicReferenceArray<>(64);
  private final EbbAllocator allocator =
      EbbAllocator.builder().maxDirectMemory(LIMIT).releaseDelay(Duration.ofMillis(1)).build();

  public static void main(String[] args) throws Exception {
    List<Throwable> blocked = new CopyOnWriteArrayList<>();
    BlockHound.builder()
        .loadIntegrations()
        // On the module path, Netty's integration isn't there to mark the event loops.
        .nonBlockingThreadPredicate(others -> others.or(FastThreadLocalThread.class::isInstance))
        .blockingMethodCallback(method -> blocked.add(new Throwable(method.toString())))
        .install();

    EventLoopGroup group = Transport.NIO.newGroup(LOOPS);
    try {
      new BlockHoundProgram().churnOn(group);
      blocked.stream().limit(5).forEach(call -> call.printStackTrace(System.out));
      System.out.println("blocking calls in Ebb: " + blocked.size());

      group.submit(BlockHoundProgram::plantedSleep).sync();
      System.out.println("blocking calls with one planted: " + blocked.size());
    } finally {
      group.shutdownGracefully(0, 10, SECONDS).sync();
    }
  }

  private static Void plantedSleep() throws InterruptedException {
    Thread.sleep(1);
    return null;
  }

  private void churnOn(EventLoopGroup group) throws InterruptedException {
    List<Future<?>> churns = new ArrayList<>();
    for (int loop = 0; loop < LOOPS; loop++) {
      Random random = new Random(loop);
      churns.add(group.next().submit(() -> churn(random)));
    }
    for (Future<?> churn : churns) {
      churn.sync();
    }
    group.submit(this::releaseAll).sync();

    EbbMetric metric = allocator.metric();
    assertThat(metric.liveBuffers()).isZero();
    assertThat(
            List.of(
                metric.smallAllocations(),
                metric.largeAllocations(),
                metric.hugeAllocations(),
                metric.remoteFrees(),
                metric.refusals()))
        .as("small, large, huge, remote frees and refusals")
        .allMatch(count -> count > 0);
    allocator.close();
  }

  private void churn(Random random) {
    try (BufferScope scope = allocator.openScope("churn")) {
      scope.directBuffer(100).capacity(100_000).release();
    }
    for (int step = 0; step < STEPS; step++) {
      int size = Payloads.SIZES.get(random.nextInt(Payloads.SIZES.size()));
      ByteBuf buffer = null;
      try {
        buffer = random.nextInt(8) == 0 ? allocator.heapBuffer(size) : allocator.directBuffer(size);
        if (random.nextInt(4) == 0) {
          buffer.writeByte(1).capacity(size * 2);
        }
      } catch (OutOfMemoryError refused) {
        // Whatever was allocated before the refusal is still handed on.
      }
      ReferenceCountUtil.release(shared.getAndSet(random.nextInt(shared.length()), buffer));
    }
  }

  private void releaseAll() {
    for (int i = 0; i < shared.length(); i++) {
      ReferenceCountUtil.release(shared.getAndSet(i, null));
    }
  }
}
