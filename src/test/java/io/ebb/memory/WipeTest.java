package io.ebb.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.Wipe;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WipeTest {
  private static final byte POISON = (byte) 0xdb;

  @ParameterizedTest
  @CsvSource({"ZERO, 0, OFF", "POISON, -37, OFF", "POISON, -37, ALL"})
  void aStaleViewShowsTheWipeInEveryTier(Wipe wipe, byte expected, LeakTracking tracking) {
    try (Rig rig = Rig.fake(Rig.settings().wipe(wipe).leakTracking(tracking))) {
      for (int size : new int[] {1, 5000, 100_000, 300_000, 4_200_000}) {
        for (boolean direct : new boolean[] {true, false}) {
          ByteBuf before = Burst.filled(allocate(rig, direct, size));
          ByteBuf buffer = allocate(rig, direct, size).writerIndex(size);
          ByteBuf after = Burst.filled(allocate(rig, direct, size));
          ByteBuffer view = withSevens(buffer);

          buffer.release();

          assertThat(distinctBytes(view)).containsExactly(expected);
          Burst.checkAndRelease(List.of(before, after));
        }
      }
    }
  }

  @Test
  void whatAMoveOrAShrinkLeavesBehindIsWiped() {
    try (Rig rig = Rig.fake(Rig.settings().wipe(Wipe.POISON))) {
      ByteBuf buffer = rig.allocator.directBuffer(1000).writerIndex(1000);
      ByteBuffer view = withSevens(buffer);

      buffer.capacity(900);
      assertThat(distinctBytes(view.slice(900, 100))).containsExactly(POISON);
      buffer.capacity(5000);

      assertThat(distinctBytes(view)).containsExactly(POISON);
      assertThat(distinctBytes(buffer.nioBuffer())).containsExactly((byte) 7);
      buffer.release();
    }
  }

  private static ByteBuf allocate(Rig rig, boolean direct, int size) {
    return direct ? rig.allocator.directBuffer(size) : rig.allocator.heapBuffer(size);
  }

  private static ByteBuffer withSevens(ByteBuf buffer) {
    ByteBuffer view = buffer.nioBuffer();
    IntStream.range(0, view.limit()).forEach(i -> view.put(i, (byte) 7));
    return view;
  }

  private static List<Byte> distinctBytes(ByteBuffer view) {
    return IntStream.range(0, view.limit()).mapToObj(view::get).distinct().toList();
  }
}
