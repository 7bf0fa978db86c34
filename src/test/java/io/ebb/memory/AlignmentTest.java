package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.EbbAllocator;
import io.ebb.Guard;
import io.ebb.Rig;
import io.ebb.internal.os.FakeOs;
import io.ebb.internal.os.OsDetector;
import io.ebb.testing.ChildJvm;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code O_DIRECT} wants a buffer of whole pages to start on one. */
class AlignmentTest {
  @ParameterizedTest
  @ValueSource(ints = {4 * KIB, 16 * KIB, 64 * KIB})
  void aBufferOfWholePagesStartsOnAPageHoweverItGotItsCapacity(int page) {
    try (Rig rig = Rig.on(new FakeOs(page), Rig.settings())) {
      assertAligned(rig.allocator, page);
    }
  }

  @Test
  void soDoesAGuardedOne() {
    assumeTrue(OsDetector.direct().givesPagesBack(), "the fallback has no guard");
    try (Rig rig = Rig.real(Rig.settings().guard(Guard.ALL))) {
      assertAligned(rig.allocator, OsDetector.direct().pageSize());
    }
  }

  @Test
  void soDoesOneInTheFallback() {
    ChildJvm child = ChildJvm.of(InTheFallback.class).jvmArgs("-Dio.ebb.nativeAccess=false");

    assertThat(child.run().successfulOutput()).contains("aligned");
  }

  static final class InTheFallback {
    private InTheFallback() {}

    public static void main(String[] args) {
      assertAligned(EbbAllocator.shared(), 4 * KIB);
      System.out.println("aligned");
    }
  }

  private static void assertAligned(EbbAllocator allocator, int page) {
    Random random = new Random(5);
    List<ByteBuf> live = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      int whole = page * (1 + random.nextInt(1 << random.nextInt(7)) % (320 * KIB / page));
      int near = whole + random.nextInt(-page / 4, page / 4);
      live.add(allocator.directBuffer(near));
      for (ByteBuf buffer :
          List.of(allocator.directBuffer(whole), allocator.directBuffer(near).capacity(whole))) {
        assertThat(buffer.nioBuffer(0, whole).alignmentOffset(0, page))
            .as("%d bytes, or %d at first", whole, near)
            .isZero();
        buffer.release();
      }
    }
    live.forEach(ByteBuf::release);
  }
}
