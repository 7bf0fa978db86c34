package io.ebb.contract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.BufferScope;
import io.netty.buffer.ByteBuf;
import io.netty.util.AsciiString;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A view keeps the bounds that it had before its root shrank. It must not reach a neighbour. */
class ShrinkTest extends ContractTest {
  private static final int SMALL = 16;
  private static final int REACH = 200;

  @ParameterizedTest
  @MethodSource("everyTier")
  void accessorsOfAStaleViewThrow(boolean direct, int size) {
    ByteBuf root = betweenCanaries(direct, size);
    ByteBuf slice = root.slice();
    ByteBuf duplicate = root.duplicate();
    root.capacity(SMALL);

    for (ByteBuf view : List.of(slice, duplicate)) {
      assertThat(view.getLong(SMALL - 8)).isEqualTo(root.getLong(SMALL - 8));
      List<Runnable> uses =
          List.of(
              () -> view.getLong(SMALL - 7),
              () -> view.setMedium(SMALL - 2, 0),
              () -> view.setZero(SMALL, 64),
              () -> view.setBytes(SMALL, new byte[64]),
              () -> view.nioBuffer(0, SMALL + 1),
              () -> view.forEachByte(value -> true),
              () -> view.readBytes(new byte[SMALL + 1]));
      for (Runnable use : uses) {
        assertThatThrownBy(use::run).isInstanceOf(IndexOutOfBoundsException.class);
      }
    }
    root.release();
  }

  /** Netty serves these calls from the array or the address, with only the view's bounds. */
  @ParameterizedTest
  @MethodSource("everyTier")
  void rawAccessThroughAStaleViewStaysInTheRootsMemory(boolean direct, int size) {
    List<UnaryOperator<ByteBuf>> kinds =
        List.of(
            ByteBuf::slice,
            ByteBuf::duplicate,
            ByteBuf::asReadOnly,
            root -> allocator.compositeBuffer().addComponent(true, root));
    ByteBuf foreign = UNPOOLED.directBuffer(REACH).writeZero(REACH);
    for (UnaryOperator<ByteBuf> kind : kinds) {
      for (int smaller : new int[] {SMALL, size / 2 + SMALL}) {
        ByteBuf root = betweenCanaries(direct, size);
        ByteBuf view = kind.apply(root);
        root.capacity(smaller).capacity(smaller + 1);
        for (int neighbour : new int[] {SMALL, 2 * SMALL, 2 * SMALL, size / 4, size / 4}) {
          canaries.add(direct, neighbour);
        }

        unlessRefused(
            () -> assertThat(view.toString(ISO_8859_1).indexOf(Canaries.BYTE)).isEqualTo(-1));
        for (int at : new int[] {SMALL, size * 3 / 4 - REACH / 2 - 50, size - REACH}) {
          unlessRefused(() -> view.setCharSequence(at, "x".repeat(REACH / 3), UTF_8));
          unlessRefused(() -> view.setCharSequence(at, new AsciiString(new byte[REACH]), UTF_8));
          unlessRefused(() -> foreign.getBytes(0, view.isReadOnly() ? root : view, at, REACH));
        }
        view.release();
        canaries.checkAndRelease();
      }
    }
    foreign.release();
  }

  private static void unlessRefused(Runnable use) {
    try {
      use.run();
    } catch (IndexOutOfBoundsException | UnsupportedOperationException refusal) {
      assertThat(refusal).hasNoCause();
    }
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void aRootThatKeepsItsMemoryIsCountedByItsCapacityAndGrowsAgain(boolean direct, int size) {
    try (BufferScope scope = allocator.openScope("shrink")) {
      ByteBuf root = allocate(scope, direct, size, 2 * size).writeBytes(Noise.bytes(0, size));
      ByteBuf slice = root.slice(0, SMALL);
      for (int capacity : new int[] {SMALL, size / 2, size + 1, SMALL, 2 * size, size}) {
        root.capacity(capacity);
        assertThat(allocator.metric().liveBytes()).isEqualTo(capacity);
        assertThat(scope.liveBytes()).isEqualTo(capacity);
        assertThat(slice.nioBuffer()).isEqualTo(Noise.bytes(0, SMALL));
      }
      root.release();
      assertThat(scope.liveBytes()).isZero();
    }
  }

  @Test
  void aRootWithoutViewsGivesItsMemoryUp() {
    ByteBuf root = allocate(true, 8 * MIB).writeBytes(Noise.bytes(0, 8 * MIB));
    root.capacity(SMALL);
    allocator.trim();
    assertThat(allocator.metric().usedDirectMemory()).isLessThan(8 * MIB);
    root.release();
  }
}
