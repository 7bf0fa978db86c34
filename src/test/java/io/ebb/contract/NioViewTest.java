package io.ebb.contract;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.EbbAllocator;
import io.ebb.Guard;
import io.ebb.Rig;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the JDK and Netty's transports do with a buffer's NIO views and its address. */
class NioViewTest extends ContractTest {
  @ParameterizedTest
  @MethodSource("everyTier")
  void writesThroughStaleViewsLeaveTheAllocatorIntact(boolean direct, int size) {
    // The guard's very job is to make these writes fault.
    try (EbbAllocator unguarded = EbbAllocator.builder().guard(Guard.OFF).build()) {
      Canaries neighbours = new Canaries(unguarded);
      List<ByteBuf> buffers = new ArrayList<>();
      List<ByteBuffer> views = new ArrayList<>();
      int count = Math.max(2, Math.min(100, 2 * MIB / size));
      for (int i = 0; i < count; i++) {
        ByteBuf buffer = allocate(unguarded, direct, size, 2 * size);
        buffers.add(buffer);
        views.add(i % 2 == 0 ? buffer.nioBuffer(0, size) : buffer.internalNioBuffer(0, size));
        if (i % 3 == 0) {
          neighbours.add(direct, size);
        }
      }
      buffers.get(0).capacity(2 * size);
      buffers.forEach(ByteBuf::release);

      views.forEach(view -> view.clear().put(Noise.bytes(0, size)));
      Rig.validate(unguarded);
      unguarded.trim();
      views.forEach(view -> view.clear().put(Noise.bytes(1, size)));
      Rig.validate(unguarded);

      buffers.clear();
      for (int i = 0; i < count; i++) {
        buffers.add(allocate(unguarded, direct, size, size).writeBytes(Noise.bytes(i, size)));
      }
      for (int i = 0; i < count; i++) {
        assertThat(buffers.get(i).nioBuffer().mismatch(Noise.bytes(i, size))).isEqualTo(-1);
      }
      buffers.forEach(ByteBuf::release);
      neighbours.checkAndRelease();
      Rig.validate(unguarded);
      assertThat(unguarded.metric().liveBytes()).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void checksumsAndCompressionTakeViews(boolean direct, int size) throws Exception {
    ByteBuf plain = betweenCanaries(direct, size);
    CRC32 actual = new CRC32();
    CRC32 expected = new CRC32();
    actual.update(plain.internalNioBuffer(1, size - 1));
    expected.update(Noise.bytes(1, size - 1));
    assertThat(actual.getValue()).isEqualTo(expected.getValue());

    int length = Math.min(size, 20 * KIB);
    ByteBuf packed = allocate(direct, length + 100);
    Deflater deflater = new Deflater();
    deflater.setInput(plain.nioBuffer(size - length, length));
    deflater.finish();
    packed.writerIndex(deflater.deflate(packed.nioBuffer(0, packed.capacity())));
    deflater.end();

    Inflater inflater = new Inflater();
    inflater.setInput(packed.nioBuffer());
    assertThat(inflater.inflate(plain.nioBuffer(0, length))).isEqualTo(length);
    inflater.end();
    assertThat(plain.nioBuffer(0, length))
        .isEqualTo(Noise.bytes(0, size).slice(size - length, length));
    packed.release();
    plain.release();
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void anAsynchronousChannelTakesViews(boolean direct, int size, @TempDir Path folder)
      throws Exception {
    ByteBuf buffer = betweenCanaries(direct, size);
    try (var file = AsynchronousFileChannel.open(folder.resolve("file"), CREATE, READ, WRITE)) {
      assertThat(file.write(buffer.nioBuffer(0, 100), 0).get()).isEqualTo(100);
      assertThat(file.read(buffer.internalNioBuffer(size - 100, 100), 0).get()).isEqualTo(100);
    }
    assertThat(buffer.nioBuffer(size - 100, 100)).isEqualTo(Noise.bytes(0, 100));
    buffer.release();
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void hasAnAddressExactlyWhenNettysBuffersDo(boolean direct, int size) {
    ByteBuf ours = allocate(direct, size);
    ByteBuf theirs = allocate(UNPOOLED, direct, 16, 16);
    assertThat(ours.hasMemoryAddress()).isEqualTo(theirs.hasMemoryAddress());
    if (ours.hasMemoryAddress()) {
      assertThat(ours.slice(5, 5).memoryAddress()).isEqualTo(ours.memoryAddress() + 5);
    } else {
      assertThatThrownBy(ours::memoryAddress).isInstanceOf(UnsupportedOperationException.class);
    }
    // With Unsafe, Netty copies to the address or the array.
    theirs.writeLong(1).writeLong(2).getBytes(0, ours, size - 16, 16);
    assertThat(ours.getLong(size - 8)).isEqualTo(2);
    ours.release();
    theirs.release();
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void aViewShowsNothingButItsOwnRange(boolean direct, int size) {
    ByteBuf buffer = betweenCanaries(direct, size);
    assertThat(buffer.nioBuffer(3, 10).clear()).isEqualTo(Noise.bytes(3, 10));
    assertThat(buffer.nioBuffers(3, 10)[0].capacity()).isEqualTo(10);
    assertThat(buffer.internalNioBuffer(3, 10).capacity()).isEqualTo(size);
    buffer.release();
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void theInternalViewIsTheBuffersOwnAndFollowsItsGrowth(boolean direct, int size) {
    ByteBuf buffer = betweenCanaries(direct, size);
    ByteBuffer view = buffer.internalNioBuffer(8, 8);
    canaries.add(direct, size).internalNioBuffer(0, 1);
    buffer.getBytes(0, new byte[4]).setBytes(0, new byte[4]).slice().internalNioBuffer(0, 1);
    assertThat(view).isEqualTo(Noise.bytes(8, 8));

    buffer.setBytes(0, view);
    buffer.capacity(2 * size).internalNioBuffer(2 * size - 8, 8).putLong(7);
    assertThat(buffer.getLong(2 * size - 8)).isEqualTo(7);
    assertThat(buffer.internalNioBuffer(0, 8)).isEqualTo(Noise.bytes(8, 8));
    buffer.release();
  }
}
