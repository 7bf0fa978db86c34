package io.ebb.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Programs keep released buffers in fields and queues. Such a buffer holds on to no memory. */
class ReleasedBufferTest {
  private static final int[] SIZES = {64, 100_000, 1 << 20, 5 << 20};

  @ParameterizedTest
  @EnumSource
  void neitherItNorItsViewsPinAnArray(LeakTracking tracking) {
    try (Rig rig = Rig.fake(Rig.settings().leakTracking(tracking));
        BufferScope scope = rig.allocator.openScope("kept")) {
      List<ByteBuf> kept = new ArrayList<>();
      List<Reference<byte[]>> arrays = new ArrayList<>();
      for (ByteBufAllocator from : List.of(rig.allocator, scope)) {
        for (int size : SIZES) {
          ByteBuf plain = from.heapBuffer(size);
          ByteBuf viewed = from.heapBuffer(size).writeZero(8);
          viewed.internalNioBuffer(0, 8);
          ByteBuf shrunk = from.heapBuffer(size).writeZero(8);
          kept.addAll(List.of(plain, viewed, shrunk.slice(), viewed.duplicate().asReadOnly()));
          shrunk.capacity(16);
          for (ByteBuf buffer : List.of(plain, viewed, shrunk)) {
            arrays.add(new WeakReference<>(buffer.array()));
          }
          ByteBuf composite = from.compositeBuffer().addComponents(true, viewed, shrunk);
          kept.add(composite);
          composite.release();
          plain.release();
        }
      }

      rig.allocator.trim();

      Gc.until("no array is left", () -> arrays.stream().allMatch(array -> array.refersTo(null)));
      assertThat(kept).allMatch(buffer -> buffer.refCnt() == 0);
    }
  }

  @Test
  void inTheFallbackItPinsNoDirectMemory() {
    String output =
        ChildJvm.of(KeepReleased.class)
            .jvmArgs("-Dio.ebb.nativeAccess=false", "-XX:MaxDirectMemorySize=32m")
            .run()
            .successfulOutput();

    assertThat(output).contains("kept 20");
  }

  static final class KeepReleased {
    public static void main(String[] args) {
      List<ByteBuf> kept = new ArrayList<>();
      try (EbbAllocator allocator = new EbbAllocator()) {
        while (kept.size() < 20) {
          ByteBuf buffer = allocator.directBuffer(64);
          buffer.internalNioBuffer(0, 64);
          buffer.release();
          kept.add(buffer);
          allocator.trim();
        }
      }
      System.out.println("kept " + kept.size());
    }
  }
}
