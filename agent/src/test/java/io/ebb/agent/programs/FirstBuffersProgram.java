package io.ebb.agent.programs;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.EventExecutorGroup;
import io.netty.util.concurrent.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import reactor.blockhound.BlockHound;

/** Under BlockHound, event loops ask for their first buffers at once, then contend for locks. */
public final class FirstBuffersProgram {
  private static final int LOOPS = 4;
  private static final AtomicInteger READY = new AtomicInteger();
  private static final AtomicReference<ByteBuf> HANDED_ON = new AtomicReference<>();

  private FirstBuffersProgram() {}

  public static void main(String[] args) throws Exception {
    if (Boolean.getBoolean("ebbStartsFirst")) {
      PooledByteBufAllocator.DEFAULT.directBuffer().release();
    }
    List<Throwable> blocked = new CopyOnWriteArrayList<>();
    BlockHound.builder()
        .loadIntegrations()
        .blockingMethodCallback(method -> blocked.add(new Throwable(method.toString())))
        .install();
    ByteBufAllocator allocator = PooledByteBufAllocator.DEFAULT;
    EventExecutorGroup group = new DefaultEventExecutorGroup(LOOPS);
    try {
      List<Future<Boolean>> loops = new ArrayList<>();
      for (EventExecutor loop : group) {
        loops.add(loop.submit(() -> churn(allocator)));
      }
      boolean onEbb = true;
      for (Future<Boolean> loop : loops) {
        onEbb &= loop.get();
      }
      blocked.stream().limit(10).forEach(call -> call.printStackTrace(System.out));
      System.out.println("all on Ebb: " + onEbb);
      System.out.println("blocking calls: " + blocked.size());
      group.submit(FirstBuffersProgram::plantedSleep).sync();
      System.out.println("with one planted: " + blocked.size());
    } finally {
      group.shutdownGracefully(0, 10, SECONDS).sync();
    }
  }

  private static boolean churn(ByteBufAllocator allocator) {
    READY.incrementAndGet();
    while (READY.get() < LOOPS) {
      // BlockHound would count any kinder way to wait.
    }
    boolean onEbb = true;
    for (int i = 0; i < 20_000; i++) {
      int size = 64 << (i % 18);
      ByteBuf buffer = i % 101 == 0 ? allocator.heapBuffer(size) : allocator.directBuffer(size);
      onEbb &= buffer.getClass().getName().startsWith("io.ebb.");
      ReferenceCountUtil.release(HANDED_ON.getAndSet(buffer));
    }
    return onEbb;
  }

  private static Void plantedSleep() throws InterruptedException {
    Thread.sleep(1);
    return null;
  }
}
