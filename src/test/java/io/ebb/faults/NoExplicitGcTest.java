package io.ebb.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** In the fallback, only a collection frees a chunk, and the JDK may be unable to start one. */
class NoExplicitGcTest {
  private static final int MIB = 1 << 20;

  @Test
  void burstsReuseTheChunksThatAwaitACollection() {
    String output =
        ChildJvm.of(Bursts.class)
            .jvmArgs(
                "-Dio.ebb.nativeAccess=false",
                "-XX:+DisableExplicitGC",
                "-XX:MaxDirectMemorySize=64m",
                "-Xms256m",
                "-Xmn200m")
            .run()
            .successfulOutput();

    assertThat(output).contains("all fitted");
  }

  static final class Bursts {
    private Bursts() {}

    public static void main(String[] args) {
      try (Rig rig = Rig.real(Rig.settings())) {
        // The chunks for the smaller sizes come out of the huge buffers' memory.
        for (int size : new int[] {10 * MIB, 9 * MIB, 10 * MIB, MIB / 16, MIB, MIB / 4}) {
          List<ByteBuf> burst =
              IntStream.range(0, 40 * MIB / size)
                  .mapToObj(seed -> Marked.mark(rig.allocator.directBuffer(size), seed))
                  .toList();
          IntStream.range(0, burst.size()).forEach(seed -> Marked.check(burst.get(seed), seed));
          burst.forEach(ByteBuf::release);
          rig.allocator.trim();
          assertThat(rig.metric.usedDirectMemory()).isZero();
        }
      }
      System.out.println("all fitted");
    }
  }
}
