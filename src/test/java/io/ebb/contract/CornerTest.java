package io.ebb.contract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.CompositeByteBuf;
import io.netty.buffer.UnpooledDirectByteBuf;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Corners that random calls seldom reach. Several were once bugs in Netty's own buffers. */
class CornerTest extends ContractTest {
  private static final int SIZE = 64;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void textOutsideTheBufferIsRefused(boolean direct) {
    ByteBuf root = betweenCanaries(direct, SIZE);
    ByteBuf composite = allocator.compositeBuffer().addComponent(true, root);
    for (ByteBuf view :
        List.of(
            root,
            root.slice(),
            root.slice().slice().duplicate(),
            root.duplicate().duplicate(),
            root.asReadOnly(),
            composite)) {
      for (int[] range : new int[][] {{-8, 8}, {SIZE - 1, 2}, {SIZE, 8}}) {
        assertThatThrownBy(() -> view.toString(range[0], range[1], ISO_8859_1), "%s", view)
            .isInstanceOf(IndexOutOfBoundsException.class);
        assertThatThrownBy(() -> view.getCharSequence(range[0], range[1], UTF_8), "%s", view)
            .isInstanceOf(IndexOutOfBoundsException.class);
      }
    }
    assertThatThrownBy(() -> root.toString(8, -1, UTF_8))
        .isInstanceOf(IndexOutOfBoundsException.class);
    composite.release();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void overlappingCopiesActAsIfThroughATemporary(boolean direct) {
    int length = 5000;
    for (int shift : new int[] {1, 7, 8, 4096}) {
      for (int way = 0; way < 10; way++) {
        ByteBuf buffer = betweenCanaries(direct, length + shift);
        int from = way % 2 == 0 ? 0 : shift;
        int to = shift - from;
        switch (way / 2) {
          case 0 -> buffer.setBytes(to, buffer, from, length);
          case 1 -> buffer.getBytes(from, buffer.duplicate(), to, length);
          case 2 -> buffer.setBytes(to, buffer.asReadOnly(), from, length);
          case 3 -> buffer.setBytes(to, buffer.internalNioBuffer(from, length));
          default -> buffer.getBytes(from, buffer.nioBuffer(to, length));
        }
        assertThat(buffer.nioBuffer(to, length))
            .isEqualTo(Noise.bytes(0, length + shift).slice(from, length));
        buffer.release();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aReadOnlyDestinationIsRefused(boolean direct) {
    ByteBuf buffer = betweenCanaries(direct, SIZE);
    for (ByteBuffer view : List.of(ByteBuffer.allocate(8), ByteBuffer.allocateDirect(8))) {
      ByteBuffer readOnly = view.asReadOnlyBuffer();
      assertThatThrownBy(() -> buffer.readBytes(readOnly))
          .isInstanceOf(ReadOnlyBufferException.class);
      assertThat(readOnly.position()).isZero();
    }
    ByteBuf canary = canaries.add(direct, SIZE);
    assertThatThrownBy(() -> buffer.readBytes(canary.asReadOnly(), 0, 8))
        .isInstanceOf(ReadOnlyBufferException.class);
    assertThat(buffer.readerIndex()).isZero();
    buffer.release();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theEndOfInputIsMinusOne(boolean direct, @TempDir Path folder) throws IOException {
    ByteBuf buffer = allocate(direct, SIZE);
    FileChannel file = FileChannel.open(folder.resolve("file"), CREATE, READ, WRITE);
    assertThat(buffer.writeBytes(InputStream.nullInputStream(), 8)).isEqualTo(-1);
    assertThat(buffer.writeBytes(file, 8)).isEqualTo(-1);
    file.close();
    assertThat(buffer.writeBytes(file, 8)).isEqualTo(-1);
    assertThat(buffer.writeBytes(file, 0, 8)).isEqualTo(-1);
    assertThat(buffer.writerIndex()).isZero();
    buffer.release();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aShortOrFailingStreamMovesNoMoreThanItDid(boolean direct) throws IOException {
    ByteBuf buffer = betweenCanaries(direct, SIZE).writerIndex(0);
    assertThat(buffer.writeBytes(new ByteArrayInputStream(new byte[3]), SIZE)).isEqualTo(3);
    assertThat(buffer.nioBuffer(3, SIZE - 3)).isEqualTo(Noise.bytes(3, SIZE - 3));

    OutputStream closed = OutputStream.nullOutputStream();
    closed.close();
    assertThatThrownBy(() -> buffer.readBytes(closed, 3)).isInstanceOf(IOException.class);
    assertThat(Side.indexes(buffer)).startsWith(0, 3);
    buffer.release();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void nettysHelpersStayWithinTheBuffer(boolean direct) {
    ByteBuf buffer = betweenCanaries(direct, SIZE);
    assertThat(ByteBufUtil.getBytes(buffer, 0, SIZE, false)).isEqualTo(Noise.array(0, SIZE));

    String text = "€".repeat(SIZE / 3);
    ByteBufUtil.reserveAndWriteUtf8(buffer.setIndex(1, 1), text, SIZE - 1);
    assertThat(buffer.capacity()).isEqualTo(SIZE);
    assertThat(buffer.toString(UTF_8)).isEqualTo(text);
    assertThat(ByteBufUtil.isText(buffer, UTF_8)).isTrue();
    assertThatThrownBy(() -> buffer.setCharSequence(2, text, UTF_8))
        .isInstanceOf(IndexOutOfBoundsException.class);
    buffer.release();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSearchNeverFindsANeighboursByte(boolean direct) {
    for (int size = 1; size <= 33; size++) {
      ByteBuf buffer = betweenCanaries(direct, size);
      assertThat(buffer.indexOf(-9, size, Canaries.BYTE)).isEqualTo(-1);
      assertThat(buffer.indexOf(size + 9, 0, Canaries.BYTE)).isEqualTo(-1);
      assertThat(buffer.setByte(size - 1, Canaries.BYTE).bytesBefore(Canaries.BYTE))
          .isEqualTo(size - 1);
      buffer.release();
    }
  }

  /** Netty's buffers take scratch arrays from their allocator, and must mind the array offset. */
  @ParameterizedTest
  @ValueSource(ints = {SIZE, 20 * KIB})
  void servesAsScratchSpaceForNettysBuffers(int size) throws IOException {
    canaries.add(false, Math.min(size, 8 * KIB));
    ByteBuf foreign = new UnpooledDirectByteBuf(allocator, size, size);
    var out = new ByteArrayOutputStream();
    foreign.writeBytes(Noise.bytes(0, size).asReadOnlyBuffer()).readBytes(out, size);
    assertThat(out.toByteArray()).isEqualTo(Noise.array(0, size));
    foreign.release();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void retainedViewsKeepTheMemoryAfterTheRootsRelease(boolean direct) {
    ByteBuf root = betweenCanaries(direct, SIZE);
    ByteBuf slice = root.skipBytes(8).readRetainedSlice(16);
    ByteBuf duplicate = slice.retainedDuplicate();
    assertThat(root.release()).isFalse();
    assertThat(slice.release()).isFalse();
    canaries.add(direct, SIZE);
    assertThat(duplicate.nioBuffer()).isEqualTo(Noise.bytes(8, 16));
    assertThat(duplicate.release()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRetainedSliceSharesItsRootsCount(boolean direct) {
    ByteBuf root = betweenCanaries(direct, SIZE);
    ByteBuf slice = root.retainedSlice();
    assertThat(slice.refCnt()).isEqualTo(2);
    assertThat(slice.release()).isFalse();
    assertThat(slice.release()).isTrue();
    assertThat(root.refCnt()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void touchingACompositeNeverThrows(boolean direct) {
    ByteBuf part = betweenCanaries(direct, SIZE).skipBytes(1);
    CompositeByteBuf composite = allocator.compositeBuffer().addComponent(true, part);
    part.capacity(SIZE / 2);
    assertThat((ByteBuf) composite.touch("shrunk")).isSameAs(composite);
    part.release();
    assertThat((ByteBuf) composite.touch("released")).isSameAs(composite);
  }
}
