package io.ebb.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.testing.ChildJvm;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutor;
import java.lang.reflect.Constructor;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Micronaut and Quarkus can run virtual threads on their event loops. */
@EnabledForJreRange(min = JRE.JAVA_21)
class CarrierLoopTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "-Dio.ebb.leakTracking=off",
        "-Dio.ebb.leakTracking=all",
        "-Dio.ebb.maxDirectMemory=12m",
        "-Dio.ebb.guard=all"
      })
  void loopsAndTheVirtualThreadsThatTheyCarryAllFinish(String setting) {
    String output =
        ChildJvm.of(Carriers.class)
            .jvmArgs("--add-opens=java.base/java.lang=ALL-UNNAMED", "-Dio.ebb.releaseDelay=0")
            .jvmArgs(setting)
            .args(setting.contains("guard") ? "200" : "4000")
            .run()
            .successfulOutput();

    assertThat(output).contains("finished");
  }

  static final class Carriers {
    private static final int LOOPS = 4;
    private static final int CALLS_PER_TASK = 20;

    private Carriers() {}

    public static void main(String[] args) throws Exception {
      int tasks = Integer.parseInt(args[0]);
      CountDownLatch done = new CountDownLatch(2 * LOOPS * tasks);
      Runnable task =
          () -> {
            for (int i = 0; i < CALLS_PER_TASK; i++) {
              int size = ThreadLocalRandom.current().nextInt(600_000);
              EbbAllocator.shared().directBuffer(size).release();
            }
            done.countDown();
          };
      EbbAllocator.shared().directBuffer().release();
      for (EventExecutor loop : new DefaultEventExecutorGroup(LOOPS)) {
        ThreadFactory carried = virtualThreadsOn(loop);
        loop.execute(
            () -> {
              for (int i = 0; i < tasks; i++) {
                carried.newThread(task).start();
                loop.execute(task);
              }
            });
      }
      System.out.println(done.await(60, TimeUnit.SECONDS) ? "finished" : "deadlocked");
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
}
