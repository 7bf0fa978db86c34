package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Loop;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What heap buffers cost the Java heap. */
class JavaHeapTest {
  @Test
  void emptyArraysBeyondTheRecentPeakGoAtTheNextPass() {
    try (Rig rig = Rig.fake()) {
      for (int size : new int[] {3, 4, 6, 8, 11, 15}) {
        rig.allocator.heapBuffer(size * MIB).release();
      }
      rig.pass();

      assertThat(rig.metric.usedHeapMemory()).isBetween(1L, (long) (1.15 * 15 * MIB) + 16 * MIB);
    }
  }

  @Test
  void onlyAGrowingBufferGetsRoomInItsArray() {
    try (Rig rig = Rig.fake()) {
      ByteBuf grown = rig.allocator.heapBuffer(MIB).capacity(8 * MIB);
      assertThat(grown.array().length).isEqualTo(12 * MIB);
      grown.release();

      ByteBuf next = rig.allocator.heapBuffer(5 * MIB);
      assertThat(next.array().length).isEqualTo(5 * MIB);
      next.release();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"-XX:+UseG1GC", "-XX:+UseSerialGC"})
  void freeArraysNeverFillTheHeap(String collector) {
    ChildJvm child = ChildJvm.of(FreeArrays.class);

    assertThat(
            child
                .jvmArgs("-Xmx192m", "-Xmn16m", "-XX:+ExitOnOutOfMemoryError", collector)
                .run()
                .successfulOutput())
        .contains("survived");
  }

  static final class FreeArrays {
    private FreeArrays() {}

    public static void main(String[] args) {
      try (Rig rig = Rig.real(Rig.settings());
          Loop loop = new Loop()) {
        ByteBuf kept = Marked.mark(rig.allocator.heapBuffer(5000), 3);
        for (int size = 10; size <= 50; size += 5) {
          rig.allocator.heapBuffer(size * MIB).release();
        }
        for (int round = 0; round < 2; round++) {
          // In random order, so that the loop's cache has a slot of every array.
          loop.run(() -> Burst.checkAndRelease(shuffledBurst(rig)));
          assertThat(Stream.generate(() -> new byte[100 * KIB]).limit(1200).toList()).hasSize(1200);
        }
        Marked.check(kept, 3);
        kept.release();
      }
      System.out.println("survived");
    }

    private static List<ByteBuf> shuffledBurst(Rig rig) {
      Random random = new Random(1);
      List<ByteBuf> buffers = new ArrayList<>();
      while (buffers.size() < 15_000) {
        buffers.add(Burst.filled(rig.allocator.heapBuffer(random.nextInt(16 * KIB))));
      }
      Collections.shuffle(buffers, random);
      return buffers;
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-XX:+UseG1GC -XX:G1HeapRegionSize=1m",
        "-XX:+UseG1GC -XX:G1HeapRegionSize=4m",
        "-XX:+UseG1GC -XX:G1HeapRegionSize=8m",
        "-XX:+UseZGC"
      })
  void buffersTakeLittleMoreThanTheirSize(String flags) {
    String output =
        ChildJvm.of(Occupancy.class)
            .jvmArgs("-Xmx512m")
            .jvmArgs(flags.split(" ", -1))
            .run()
            .successfulOutput();

    assertThat(output.lines().filter(line -> line.matches("[0-9.]+")).map(Double::valueOf))
        .hasSize(3)
        .allSatisfy(ratio -> assertThat(ratio).isBetween(0.9, 1.15));
  }

  static final class Occupancy {
    private static final int BYTES = 128 * MIB;

    private Occupancy() {}

    public static void main(String[] args) {
      for (int size : new int[] {16 * KIB, 64 * KIB, 300 * KIB}) {
        try (Rig rig = Rig.real(Rig.settings())) {
          long before = usedHeap();
          List<ByteBuf> buffers =
              Stream.generate(() -> rig.allocator.heapBuffer(size)).limit(BYTES / size).toList();
          System.out.println((usedHeap() - before) / (double) BYTES);
          buffers.forEach(ByteBuf::release);
        }
      }
    }

    private static long usedHeap() {
      System.gc();
      return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
  }
}
