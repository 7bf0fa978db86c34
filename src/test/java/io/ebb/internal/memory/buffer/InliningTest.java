package io.ebb.internal.memory.buffer;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;

class InliningTest {
  /** Only the JIT's own log shows this. It compiles in the foreground, so no time is involved. */
  @Test
  void noCallIsLeftOutOfLineForAClassThatIsNotLoaded() {
    String log =
        ChildJvm.of(Busy.class)
            .jvmArgs(
                "-Dio.netty.leakDetection.level=disabled",
                "-Xbatch",
                "-XX:TieredStopAtLevel=4",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:CompileCommand=PrintInlining,io.ebb.*::*")
            .run()
            .successfulOutput();

    assertThat(log.lines().filter(line -> line.contains("EbbDirectByteBuf::<init>")))
        .anyMatch(line -> line.contains("inline (hot)"));
    assertThat(log.lines().filter(line -> line.contains("unloaded signature classes")))
        .noneMatch(line -> line.contains("io.ebb."));
  }

  static final class Busy {
    private Busy() {}

    public static void main(String[] args) {
      try (EbbAllocator allocator = new EbbAllocator();
          Loop loop = new Loop()) {
        loop.run(
            () -> {
              for (int i = 0; i < 20_000; i++) {
                ByteBuf direct = allocator.directBuffer(16).writeZero(100);
                direct.retainedSlice().release();
                direct.internalNioBuffer(0, 1);
                allocator
                    .compositeBuffer()
                    .addComponents(direct, allocator.heapBuffer(8))
                    .release();
              }
            });
      }
    }
  }

  /**
   * The JIT keeps a branch that was taken even once, and this one would then be in every accessor.
   */
  @Test
  void ebbNeverFailsOneOfNettysBoundsChecks() {
    String log = ChildJvm.of(Views.class).jvmArgs("-Xlog:exceptions").run().successfulOutput();

    assertThat(log).contains("Exception <").doesNotContain("IndexOutOfBoundsException");
  }

  static final class Views {
    private Views() {}

    public static void main(String[] args) {
      try (EbbAllocator allocator = new EbbAllocator()) {
        for (ByteBuf buffer : List.of(allocator.heapBuffer(), allocator.directBuffer())) {
          buffer.writeCharSequence("a text of some length", StandardCharsets.UTF_8);
          buffer.slice().duplicate().release();
        }
      }
    }
  }
}
