package io.ebb.agent.programs;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutor;
import java.lang.reflect.Constructor;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** Event loops carry virtual threads, and both write large messages to channels of their own. */
public final class CarriersProgram {
  private static final int LOOPS = 4;
  private static final int TASKS = 3000;

  private CarriersProgram() {}

  public static void main(String[] args) throws Exception {
    CountDownLatch done = new CountDownLatch(2 * LOOPS * TASKS + 1);
    ByteBufAllocator[] unpooled = {
      new UnpooledByteBufAllocator(true), new UnpooledByteBufAllocator(true)
    };
    Runnable task =
        () -> {
          for (int i = 0; i < 10; i++) {
            EmbeddedChannel channel = new EmbeddedChannel();
            channel.writeOutbound(channel.alloc().directBuffer(64 << 10).writerIndex(64 << 10));
            channel.finishAndReleaseAll();
          }
          unpooled[(int) (done.getCount() % 2)].directBuffer(16).release();
          done.countDown();
        };

    task.run(); // The JDK takes monitors as it sets Netty up.
    for (EventExecutor loop : new DefaultEventExecutorGroup(LOOPS)) {
      ThreadFactory carried = virtualThreadsOn(loop);
      loop.execute(
          () -> {
            for (int i = 0; i < TASKS; i++) {
              carried.newThread(task).start();
              loop.execute(task);
            }
          });
    }
    System.out.println(done.await(40, TimeUnit.SECONDS) ? "finished" : "deadlocked");
    Runtime.getRuntime().halt(0);
  }

  private static ThreadFactory virtualThreadsOn(Executor carrier) throws Exception {
    Constructor<?> builder =
        Class.forName("java.lang.ThreadBuilders$VirtualThreadBuilder")
            .getDeclaredConstructor(Executor.class);
    builder.setAccessible(true);
    return (ThreadFactory)
        Class.forName("java.lang.Thread$Builder")
            .getMethod("factory")
            .invoke(builder.newInstance(carrier));
  }
}
