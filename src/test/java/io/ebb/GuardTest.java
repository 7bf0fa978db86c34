package io.ebb;

import static io.ebb.testing.Faults.faults;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.internal.os.OsDetector;
import io.ebb.testing.Kernel;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GuardTest {
  private final EbbAllocator allocator = EbbAllocator.builder().guard(Guard.ALL).build();

  @BeforeAll
  static void needsTheCLibrary() {
    assumeTrue(OsDetector.direct().givesPagesBack());
  }

  @AfterEach
  void close() {
    allocator.close();
    assertThat(allocator.metric().liveBuffers()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 64, 16_709, 100_000, 1 << 20, (4 << 20) + 1})
  void aStaleViewFaultsAndCannotTouchTheNextOwner(int size) {
    int last = size - Long.BYTES;
    ByteBuf first = allocator.directBuffer(size).setLong(last, 1);
    ByteBuffer stale = first.nioBuffer(0, size);
    assertThat(stale.getLong(last)).isEqualTo(1);
    first.release();
    ByteBuf next = allocator.directBuffer(size);
    assertThat(next.getLong(last)).as("the same physical bytes").isEqualTo(1);
    next.setLong(last, 2);
    long[] read = new long[1];

    assertThat(faults(() -> read[0] = stale.getLong(last))).isTrue();
    assertThat(faults(() -> stale.putLong(last, 3))).isTrue();
    assertThat(faults(() -> stale.get(0, new byte[size]))).isTrue();
    assertThat(faults(() -> stale.put(0, new byte[size]))).isTrue();

    assertThat(read[0]).isNotEqualTo(2);
    assertThat(next.getLong(last)).isEqualTo(2);
    next.release();
  }

  @Test
  void aViewFromBeforeAGrowthThatMovedIsStale() {
    ByteBuf buffer = allocator.directBuffer(64).writeLong(7);
    ByteBuffer before = buffer.nioBuffer();

    buffer.ensureWritable(100_000);

    assertThat(faults(() -> before.putLong(0, 8))).isTrue();
    assertThat(allocator.describeView(before).orElseThrow())
        .contains("aViewFromBeforeAGrowthThatMovedIsStale");
    ByteBuffer after = buffer.nioBuffer();
    assertThat(after.getLong(0)).isEqualTo(7);
    buffer.release();
    assertThat(faults(() -> after.putLong(0, 8))).as("still guarded").isTrue();
  }

  @Test
  void aSocketRefusesToSendAStaleView() throws IOException {
    ByteBuf buffer = allocator.directBuffer(64).writeLong(7);
    ByteBuffer view = buffer.nioBuffer();
    try (ServerSocketChannel server = ServerSocketChannel.open()) {
      server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      try (SocketChannel client = SocketChannel.open(server.getLocalAddress())) {
        assertThat(client.write(view.duplicate())).isEqualTo(8);

        buffer.release();

        assertThatIOException().isThrownBy(() -> client.write(view));
      }
    }
  }

  @Test
  void theRecordStartsAtWhoAllocatedAndAtWhoReleased() throws InterruptedException {
    ByteBuffer view;
    try (BufferScope scope = allocator.openScope("request 7")) {
      ByteBuf buffer = receive(scope);
      view = buffer.nioBuffer(10, 20);
      assertThat(allocator.describeView(view)).isEmpty();
      Thread writer = new Thread(() -> finish(buffer), "writer");
      writer.start();
      writer.join();
    }

    assertThat(allocator.describeView(view).orElseThrow())
        .startsWith("A buffer of 100 bytes in scope \"request 7\"")
        .containsPattern("allocated by thread .* at 2.*Z\n\tat io.ebb.GuardTest.receive\\(")
        .containsPattern("released by thread \"writer\" at 2.*Z\n\tat io.ebb.GuardTest.finish\\(");
  }

  private static ByteBuf receive(ByteBufAllocator allocator) {
    return allocator.ioBuffer(100);
  }

  private static void finish(ByteBuf buffer) {
    buffer.release();
  }

  @Test
  void aBufferThatOutlivesItsScopeKeepsItsPages() {
    ByteBuf survivor;
    try (BufferScope scope = allocator.openScope("short")) {
      survivor = scope.directBuffer(64).writeLong(7);
    }
    ByteBuffer view = survivor.nioBuffer();
    allocator.directBuffer(64).writeLong(8).release();
    allocator.trim();

    assertThat(view.getLong(0)).isEqualTo(7);
    survivor.release();
    assertThat(faults(() -> view.putLong(0, 9))).isTrue();
  }

  @Test
  void tenThousandSmallBuffersShareUnderTwoMebibytes() {
    List<ByteBuf> live =
        Stream.generate(() -> allocator.directBuffer(64).writeZero(64)).limit(10_000).toList();

    assertThat(Kernel.bytesOf(Kernel.mappings("memfd:ebb-guard ")))
        .as("each has a page of addresses")
        .isGreaterThanOrEqualTo(10_000L * 4096);
    assertThat(allocator.metric().usedDirectMemory()).isBetween(640_000L, (2L << 20) - 1);

    live.forEach(ByteBuf::release);
    allocator.trim();
    assertThat(allocator.metric().usedDirectMemory()).isZero();
  }
}
