package io.ebb.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.testing.ChildJvm;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.IllegalReferenceCountException;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A read that races a change of capacity or a release may fail, but the JVM lives. */
class MisuseRaceTest {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRacingReadNeverCrashes(boolean nativeAccess) {
    // The interpreter leaves the widest gaps between the loads of a buffer's fields.
    String output =
        ChildJvm.of(Race.class)
            .jvmArgs("-Dio.ebb.nativeAccess=" + nativeAccess, "-Xmx1g", "-XX:ErrorFile=/dev/null")
            .jvmArgs("-XX:CompileCommand=quiet")
            .jvmArgs("-XX:CompileCommand=exclude,io.ebb.internal.buffer.*::*")
            .run()
            .successfulOutput();

    assertThat(output).contains("survived");
  }

  static final class Race {
    private static final int BIG = 256 << 20;
    private static final AtomicLong reads = new AtomicLong();
    private static volatile ByteBuf shared;

    public static void main(String[] args) throws InterruptedException {
      try (EbbAllocator allocator = new EbbAllocator()) {
        shared = allocator.directBuffer(64);
        Thread reader = new Thread(Race::read);
        reader.setUncaughtExceptionHandler(
            (thread, failure) -> {
              failure.printStackTrace();
              Runtime.getRuntime().halt(1);
            });
        reader.start();
        for (int round = 0; round < 20_000 || reads.get() < 20_000; round++) {
          ByteBuf buffer = shared.capacity(BIG).capacity(64).capacity(BIG);
          shared = allocator.directBuffer(64);
          buffer.release();
        }
        reader.interrupt();
        reader.join();
      }
      System.out.println("survived");
    }

    private static void read() {
      ByteBuf foreign = Unpooled.directBuffer(8);
      for (int turn = 0; !Thread.currentThread().isInterrupted(); turn++) {
        int index = 8 + (turn * 1_048_583 & (BIG / 2 - 1));
        try {
          switch (turn % 5) {
            case 0 -> shared.getByte(index);
            case 1 -> shared.getShort(index);
            case 2 -> shared.getInt(index);
            case 3 -> shared.getLong(index);
            default -> shared.getBytes(index, foreign, 0, 8);
          }
          reads.incrementAndGet();
        } catch (IndexOutOfBoundsException | IllegalReferenceCountException refused) {
          Thread.onSpinWait();
        }
      }
    }
  }
}
