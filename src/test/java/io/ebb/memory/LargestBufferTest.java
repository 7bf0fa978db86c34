package io.ebb.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.Rig;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.OsDetector;
import io.ebb.testing.ChildJvm;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Past 2,044 MiB, Netty's rule for growth asks for more than a buffer can hold. */
@Tag("slow")
class LargestBufferTest {
  private static final int LAST_STEP = 2044 << 20;

  private static Rig roomyRig() {
    Assumptions.assumeTrue(OsDetector.direct().givesPagesBack(), "Untouched pages must be free");
    return Rig.real(Rig.settings().maxDirectMemory(3L << 30));
  }

  @Test
  void aWritePastTheLastStepGrowsAsFarAsItCan() {
    try (Rig rig = roomyRig()) {
      ByteBuf buffer = rig.allocator.directBuffer(LAST_STEP).writerIndex(LAST_STEP).writeByte(7);

      assertThat(buffer.capacity()).isEqualTo(Os.MAX_REGION_SIZE);
      assertThat(buffer.getByte(LAST_STEP)).isEqualTo((byte) 7);
      buffer.writerIndex(buffer.capacity());
      assertThatThrownBy(() -> buffer.writeByte(8)).isInstanceOf(OutOfMemoryError.class);
      buffer.release();
    }
  }

  @Test
  void soDoesOneThatJumpsOverIt() {
    try (Rig rig = roomyRig()) {
      ByteBuf buffer = rig.allocator.directBuffer(8).writeLong(7).ensureWritable(LAST_STEP);

      assertThat(buffer.capacity()).isEqualTo(Os.MAX_REGION_SIZE);
      assertThat(buffer.readLong()).isEqualTo(7);
      buffer.release();
    }
  }

  @Test
  void theLargestArrayIsCountedAndGoesBack() {
    assertThat(
            ChildJvm.of(LargestArray.class)
                .jvmArgs("-Xmx3g", "-XX:+UseG1GC")
                .run()
                .successfulOutput())
        .contains("held " + Os.MAX_REGION_SIZE + ", then 0");
  }

  static final class LargestArray {
    private LargestArray() {}

    public static void main(String[] args) {
      try (Rig rig = Rig.fake()) {
        ByteBuf largest = rig.allocator.heapBuffer(Os.MAX_REGION_SIZE);
        long held = rig.metric.usedHeapMemory();
        largest.release();
        System.out.println("held " + held + ", then " + rig.metric.usedHeapMemory());
      }
    }
  }

  /** Under the agent, a buffer's {@code alloc()} is one of Netty's, with Netty's rule. */
  @Test
  void theLastStepNeedsNoHelpFromTheAllocator() {
    int asked = PooledByteBufAllocator.DEFAULT.calculateNewCapacity(LAST_STEP + 1, 0x7fffffff);
    assertThat(asked).isGreaterThan(Os.MAX_REGION_SIZE);
    try (Rig rig = roomyRig()) {
      ByteBuf buffer = rig.allocator.directBuffer(LAST_STEP);

      assertThat(buffer.maxFastWritableBytes()).isEqualTo(Os.MAX_REGION_SIZE);
      buffer.release();
    }
  }
}
