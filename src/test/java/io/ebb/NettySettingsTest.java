package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.testing.ChildJvm;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The {@code io.netty.*} properties that a program can depend on. */
class NettySettingsTest {
  @Test
  void noPreferDirectGivesWhatItGivesOnNettysAllocators() {
    String output =
        ChildJvm.of(Kinds.class).jvmArgs("-Dio.netty.noPreferDirect=true").run().successfulOutput();

    assertThat(output)
        .contains("Netty: hhhhhhDDD", "Ebb: hhhhhhDDD", "scope: hhhhhhDDD", "lenient: hhhhhhDDD");
  }

  static final class Kinds {
    public static void main(String[] args) {
      try (EbbAllocator allocator = new EbbAllocator();
          BufferScope scope = allocator.openScope("kinds")) {
        print("Netty", PooledByteBufAllocator.DEFAULT);
        print("Ebb", allocator);
        print("scope", scope);
        print("lenient", scope.lenient());
      }
    }

    private static void print(String name, ByteBufAllocator from) {
      ByteBuf direct = from.directBuffer().writeLong(1);
      StringBuilder kinds = new StringBuilder();
      for (ByteBuf buffer :
          List.of(
              from.buffer(),
              from.buffer(8),
              from.buffer(8, 8),
              from.compositeBuffer(),
              from.compositeBuffer(4),
              direct.readBytes(4),
              direct.copy(),
              from.ioBuffer(),
              direct)) {
        kinds.append(buffer.writeByte(1).isDirect() ? 'D' : 'h');
        buffer.release();
      }
      System.out.println(name + ": " + kinds);
    }
  }

  @ParameterizedTest
  @CsvSource({"64, guard=off", "512, wipe=zero", "512, guard=all"})
  @EnabledOnOs(OS.LINUX)
  void directBuffersKeepTheAlignmentThatNettyWasGiven(int alignment, String setting) {
    String output =
        ChildJvm.of(Aligned.class)
            .jvmArgs("-Dio.netty.allocator.directMemoryCacheAlignment=" + alignment)
            .jvmArgs("-Dio.ebb." + setting)
            .args(String.valueOf(alignment))
            .run()
            .successfulOutput();

    assertThat(output).contains("all aligned");
  }

  static final class Aligned {
    public static void main(String[] args) {
      int alignment = Integer.parseInt(args[0]);
      Random random = new Random(alignment);
      ByteBuf[] live = new ByteBuf[50];
      try (EbbAllocator allocator = new EbbAllocator()) {
        Arrays.setAll(live, i -> allocator.directBuffer(i));
        for (int step = 0; step < 3000; step++) {
          int at = random.nextInt(live.length);
          int size = random.nextInt(1 << random.nextInt(step % 50 == 0 ? 24 : 19));
          ByteBuf old = live[at];
          live[at] =
              switch (random.nextInt(4)) {
                case 0 -> allocator.directBuffer(size);
                case 1 -> old.copy(0, old.capacity() / 2).capacity(size);
                case 2 -> old.duplicate().unwrap().capacity(size).retain();
                default -> old.capacity(size).retain();
              };
          old.release();
          assertThat(live[at].capacity()).isEqualTo(size);
          assertThat(live[at].nioBuffer(0, size).alignmentOffset(0, alignment))
              .as("%s", live[at])
              .isZero();
        }
        assertThat(allocator.metric().liveBytes())
            .isEqualTo(Arrays.stream(live).mapToLong(ByteBuf::capacity).sum());
        Arrays.stream(live).forEach(ByteBuf::release);
        assertThat(allocator.metric().liveBytes()).isZero();
        Rig.validate(allocator);
      }
      System.out.println("all aligned");
    }
  }

  @Test
  void nettysLimitIsTheDefault() {
    String output =
        ChildJvm.of(PrintLimit.class)
            .jvmArgs("-Dio.netty.maxDirectMemory=12345678")
            .run()
            .successfulOutput();

    assertThat(output).contains("limit 12345678");
  }

  static final class PrintLimit {
    public static void main(String[] args) {
      System.out.println("limit " + EbbAllocator.shared().metric().maxDirectMemory());
    }
  }
}
