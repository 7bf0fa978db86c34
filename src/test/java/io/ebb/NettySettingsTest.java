package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.testing.ChildJvm;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.List;
import org.junit.jupiter.api.Test;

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
