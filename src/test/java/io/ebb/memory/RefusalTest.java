package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.Rig;
import io.netty.buffer.ByteBuf;
import io.netty.util.internal.OutOfDirectMemoryError;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RefusalTest {
  @AutoClose private final Rig rig = Rig.fake(Rig.settings().maxDirectMemory(MIB));

  @Test
  void sparkAndArrowRecogniseARefusal() {
    ByteBuf all = rig.allocator.directBuffer(MIB);

    assertThatThrownBy(() -> rig.allocator.directBuffer(100))
        .isInstanceOf(OutOfDirectMemoryError.class)
        .hasMessageContainingAll(
            "Ebb can't allocate 100 bytes of direct memory",
            "direct buffer memory",
            "Release buffers sooner");
    all.release();
  }

  @Test
  void theyRecogniseARefusalByTheOsToo() {
    rig.os().onMap(() -> rig.os().failCall(1));

    assertThatThrownBy(() -> rig.allocator.directBuffer(100))
        .isInstanceOf(OutOfDirectMemoryError.class)
        .hasMessageContainingAll("direct buffer memory", "The fake OS refused")
        .hasMessageNotContaining("Release buffers sooner");
  }

  @Test
  void aRequestAboveTheLimitIsCalledThat() {
    rig.allocator.directBuffer(MIB).release();

    assertThatThrownBy(() -> rig.allocator.directBuffer(2 * MIB))
        .hasMessageContaining("The request alone is above the limit")
        .hasMessageNotContaining("Release buffers sooner");
    assertThat(rig.metric.givenBackBytes()).isZero();
  }

  @Test
  void survivorsThatPinThePagesAreNamed() {
    List<ByteBuf> buffers = Burst.of(rig.allocator, MIB, () -> 256);
    IntStream.range(0, buffers.size())
        .filter(i -> i % 16 > 0)
        .forEach(i -> buffers.get(i).release());

    assertThatThrownBy(() -> rig.allocator.directBuffer(100 * KIB))
        .hasMessageContaining("share their pages with live buffers")
        .hasMessageNotContaining("Release buffers sooner");
  }

  @Test
  void anOsThatKeepsFreePagesIsNamed() {
    rig.allocator.directBuffer(MIB).release();
    rig.os().onGiveBack(() -> rig.os().failCall(1));
    ByteBuf reused = rig.allocator.directBuffer(100);

    assertThatThrownBy(() -> rig.allocator.directBuffer(MIB / 2))
        .hasMessageContaining("The OS won't take free pages back");
    reused.release();
  }
}
