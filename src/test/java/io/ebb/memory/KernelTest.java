package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.EbbAllocator;
import io.ebb.Rig;
import io.ebb.internal.memory.buffer.Whereabouts;
import io.ebb.internal.os.OsDetector;
import io.ebb.internal.os.Region;
import io.ebb.testing.Gc;
import io.ebb.testing.Kernel;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Asks Linux itself which pages are resident. */
class KernelTest {
  private static final int PAGE = OsDetector.direct().pageSize();

  @BeforeEach
  void needsPaging() {
    assumeTrue(OsDetector.direct().givesPagesBack(), "the fallback gives no pages back");
  }

  @Test
  void theReleaserRemovesEmptyPagesFromARunAndLeavesTheirNeighbours() {
    assumeTrue(PAGE == 4 * KIB, "the picture is for 4 KiB pages");
    try (EbbAllocator allocator = Rig.settings().releaseDelay(Duration.ofMillis(20)).build()) {
      List<ByteBuf> slots = Burst.of(allocator, 8 * 3072, () -> 3072);
      long start = Whereabouts.of(slots.get(0)).address();
      assertThat(Kernel.residency(start, 6, PAGE)).isEqualTo("RRRRRR");

      List<ByteBuf> survivors = List.of(slots.remove(7), slots.remove(2));
      slots.forEach(ByteBuf::release);
      Gc.until("the releaser has run", () -> allocator.metric().usedDirectMemory() == 3L * PAGE);

      assertThat(Kernel.residency(start, 6, PAGE)).isEqualTo("-RR--R");
      Burst.checkAndRelease(survivors);
      Rig.validate(allocator);
    }
  }

  @Test
  void heldBytesAgreeWithTheKernelAtThePeakAndAfterIt() {
    try (Rig rig = Rig.real(Rig.settings())) {
      List<ByteBuf> buffers = Burst.of(rig.allocator, 96 * MIB, Burst.mixedSizes(11));
      buffers.addAll(Burst.of(rig.allocator, 16 * MIB, () -> 777_777));
      buffers.addAll(Burst.of(rig.allocator, 1, () -> 9_000_000));
      List<Region> regions =
          buffers.stream().map(buffer -> Whereabouts.of(buffer).region()).distinct().toList();
      assertThat(rig.metric.heldBytes()).isCloseTo(resident(regions), withinPercentage(5));

      List<ByteBuf> survivors = Burst.releaseMost(buffers);
      rig.allocator.trim();

      assertThat(rig.metric.heldBytes()).isCloseTo(resident(regions), withinPercentage(5));
      assertThat(resident(regions)).isLessThan(24 * MIB);
      Burst.checkAndRelease(survivors);
    }
  }

  @Test
  void aLargeWriteMakesOnlyItsOwnPagesResident() {
    try (Rig rig = Rig.real(Rig.settings())) {
      ByteBuf buffer = rig.allocator.directBuffer(32 * PAGE);
      buffer.setByte(2 * PAGE, 7).setBytes(2 * PAGE + 1, new byte[5 * PAGE]);

      assertThat(Kernel.residency(Whereabouts.of(buffer).address(), 10, PAGE))
          .isEqualTo("--RRRRRR--");
      assertThat(buffer.getByte(2 * PAGE)).isEqualTo((byte) 7);
      buffer.release();
    }
  }

  private static long resident(List<Region> regions) {
    return regions.stream()
            .map(region -> Kernel.residency(region.address(), region.size() / PAGE, PAGE))
            .flatMapToInt(String::chars)
            .filter(letter -> letter == 'R')
            .count()
        * PAGE;
  }
}
