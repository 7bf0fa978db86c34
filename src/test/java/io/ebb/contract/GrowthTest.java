package io.ebb.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class GrowthTest extends ContractTest {
  private static final int[] SIZES = {0, 100, 64 * KIB, 64 * KIB + 1, 256 * KIB + 1, 4 * MIB + 1};

  static Stream<Arguments> oddSizes() {
    return bothKinds(0, 1, 150, 16 * KIB + 1, 64 * KIB + 1, 256 * KIB + 1, MIB + 1, 4 * MIB + 1);
  }

  @ParameterizedTest
  @MethodSource("oddSizes")
  void neverMovesWithinMaxFastWritableBytes(boolean direct, int size) {
    ByteBuf buffer = betweenCanaries(direct, size);
    for (int round = 0; round < 2; round++) {
      int fast = buffer.maxFastWritableBytes();
      int capacity = buffer.capacity();
      var before = buffer.nioBuffer(0, capacity);
      long address = buffer.hasMemoryAddress() ? buffer.memoryAddress() : 0;

      buffer.writeZero(fast);

      assertThat(buffer.maxFastWritableBytes()).isZero();
      assertThat(buffer.hasMemoryAddress() ? buffer.memoryAddress() : 0).isEqualTo(address);
      if (capacity > 0) {
        buffer.setByte(0, 42 + round);
        assertThat(before.get(0)).isEqualTo((byte) (42 + round));
      }
      buffer.capacity(size * 3 / 4);
    }
    buffer.release();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void keepsItsBytesFromEveryTierToEveryOther(boolean direct) {
    for (int from : SIZES) {
      for (int to : SIZES) {
        ByteBuf buffer = allocate(direct, from).writeBytes(Noise.bytes(to, from)).skipBytes(from);
        int kept = Math.min(from, to);
        buffer.capacity(to);
        canaries.add(direct, Math.min(from, 512 * KIB));

        assertThat(Side.indexes(buffer)).startsWith(kept, kept, to);
        assertThat(buffer.nioBuffer(0, kept).mismatch(Noise.bytes(to, kept))).isEqualTo(-1);
        buffer.setBytes(0, Noise.bytes(0, to)).release();
        canaries.checkAndRelease();
      }
    }
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  @SuppressWarnings("deprecation")
  void viewsFollowTheRootWhenItMoves(boolean direct, int size) {
    ByteBuf root = betweenCanaries(direct, size);
    List<ByteBuf> views =
        List.of(
            root.slice(),
            root.duplicate(),
            root.asReadOnly(),
            root.order(ByteOrder.LITTLE_ENDIAN),
            allocator.compositeBuffer().addComponent(true, root));
    root.capacity(2 * size + 1).setBytes(0, Noise.bytes(1, size));
    canaries.add(direct, size);

    for (ByteBuf view : views) {
      assertThat(view.nioBuffer(0, size).mismatch(Noise.bytes(1, size))).isEqualTo(-1);
      assertThat(view.getByte(size - 1)).isEqualTo(root.getByte(size - 1));
    }
    views.get(4).release();
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void appendsItselfAcrossAMove(boolean direct, int size) {
    ByteBuf buffer = betweenCanaries(direct, size);
    buffer.writeBytes(buffer.slice());
    assertThat(buffer.nioBuffer(size, size).mismatch(Noise.bytes(0, size))).isEqualTo(-1);
    buffer.release();
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void aGrowthThatFailsChangesNothing(boolean direct, int size) {
    ByteBuf buffer = betweenCanaries(direct, size);
    List<Integer> before = Side.indexes(buffer);
    assertThatThrownBy(() -> buffer.ensureWritable(Integer.MAX_VALUE))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> buffer.capacity(-1)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> buffer.capacity(Integer.MAX_VALUE))
        .isInstanceOf(OutOfMemoryError.class);

    assertThat(Side.indexes(buffer)).isEqualTo(before);
    assertThat(buffer.nioBuffer().mismatch(Noise.bytes(0, size))).isEqualTo(-1);
    buffer.release();
  }
}
