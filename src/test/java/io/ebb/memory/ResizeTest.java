package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.memory.buffer.Whereabouts;
import io.netty.buffer.ByteBuf;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResizeTest {
  @ParameterizedTest
  @CsvSource({"900, 960", "70000, 200000", "300000, 4000000", "5000000, 8000000"})
  void aBufferGrowsInPlaceWhileItsNeighbourIsFree(int from, int to) {
    try (Rig rig = Rig.fake()) {
      ByteBuf buffer = Burst.filled(rig.allocator.directBuffer(from));
      Whereabouts before = Whereabouts.of(buffer);

      assertThat(Whereabouts.of(buffer.capacity(to))).isEqualTo(before);
      assertThat(rig.metric.liveBytes()).isEqualTo(to);
      assertThat(rig.metric.usedDirectMemory()).isGreaterThanOrEqualTo(to);
      Burst.checkAndRelease(List.of(buffer));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {KIB, 72 * KIB, 512 * KIB})
  void aBufferMovesWhenItsNeighbourIsLive(int size) {
    try (Rig rig = Rig.fake()) {
      List<ByteBuf> buffers = Burst.of(rig.allocator, 2L * size, () -> size);
      Whereabouts before = Whereabouts.of(buffers.get(0));

      assertThat(Whereabouts.of(buffers.get(0).capacity(size + 1))).isNotEqualTo(before);
      Burst.checkAndRelease(buffers);
    }
  }

  @ParameterizedTest
  @CsvSource({"60000, 100", "200000, 100", "200000, 70000", "4000000, 300000", "9000000, 5000000"})
  void aShrinkTakesTheSpaceBack(int from, int to) {
    try (Rig rig = Rig.fake()) {
      ByteBuf buffer = Burst.filled(rig.allocator.directBuffer(from)).capacity(to);
      rig.allocator.trim();

      assertThat(rig.metric.usedDirectMemory()).isBetween((long) to, to + 4L * KIB);
      Burst.checkAndRelease(List.of(buffer));
    }
  }

  @Test
  void aShrinkUnderASliceKeepsTheMemoryAndCountsOnlyTheCapacity() {
    try (Rig rig = Rig.fake()) {
      ByteBuf buffer = rig.allocator.directBuffer(MIB);
      buffer.slice();
      buffer.capacity(10);
      rig.allocator.trim();

      assertThat(rig.metric.usedDirectMemory()).isEqualTo(MIB);
      assertThat(rig.metric.liveBytes()).isEqualTo(10);
      assertThat(rig.metric.smallAllocations()).isZero();
      assertThat(buffer.capacity(2 * MIB).release()).isTrue();
      assertThat(rig.metric.largeAllocations()).isEqualTo(1);
    }
  }

  @Test
  void theTailOfABlockServesOthers() {
    try (Rig rig = Rig.fake()) {
      List<ByteBuf> buffers =
          List.of(rig.allocator.directBuffer(3 * MIB), rig.allocator.directBuffer(MIB));
      assertThat(rig.spanBytes()).isEqualTo(4 * MIB);
      buffers.forEach(ByteBuf::release);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void growingBySmallWritesCopiesALinearAmount(boolean direct) {
    try (Rig rig = Rig.real(Rig.settings())) {
      ByteBuf buffer = direct ? rig.allocator.directBuffer() : rig.allocator.heapBuffer();
      byte[] step = new byte[8 * KIB];
      long copied = 0;
      while (buffer.writerIndex() < 96 * MIB) {
        Whereabouts before = Whereabouts.of(buffer);
        int capacity = buffer.capacity();
        copied += Whereabouts.of(buffer.writeBytes(step)).equals(before) ? 0 : capacity;
      }
      assertThat(copied).isLessThan(3L * buffer.writerIndex());
      buffer.release();
    }
  }

  @Test
  void aStreamOfBuffersJustOverTheChunkSizeReusesOneMapping() {
    try (Rig rig = Rig.fake()) {
      for (int i = 1; i <= 1000; i++) {
        rig.allocator.directBuffer(4 * MIB + 100 * i).release();
      }
      assertThat(rig.os().systemCalls()).isEqualTo(1);
    }
  }

  @Test
  void aHugeBufferThatIsGrownAgainAndAgainSoonStopsMoving() {
    try (Rig rig = Rig.fake(Rig.settings().maxDirectMemory(2048L * MIB))) {
      int moves = 0;
      for (int round = 0; round < 3; round++) {
        ByteBuf buffer = rig.allocator.directBuffer(4 * MIB).capacity(8 * MIB);
        moves = 0;
        while (buffer.capacity() < 64 * MIB) {
          Whereabouts before = Whereabouts.of(buffer);
          buffer.capacity(buffer.capacity() + 4 * MIB);
          moves += Whereabouts.of(buffer).equals(before) ? 0 : 1;
        }
        buffer.release();
      }

      assertThat(moves).isZero();
    }
  }
}
