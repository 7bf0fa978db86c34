package io.ebb.internal.os;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.internal.os.Libc.Call;
import io.ebb.testing.Kernel;
import java.lang.ref.Reference;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.AsynchronousServerSocketChannel;
import java.nio.channels.AsynchronousSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;

class LinuxOsTest {
  private final Os os = OsDetector.direct();
  private final int page = os.pageSize();

  @BeforeEach
  void needsTheCLibrary() {
    assumeTrue(os.givesPagesBack());
  }

  @Test
  void pagesGivenBackLeaveTheKernelsBooksAndTheirNeighboursStay() {
    Region region = os.map(6 * page);
    assertThat(Kernel.residency(region.address(), 6, page)).isEqualTo("------");
    for (int i = 0; i < region.size(); i++) {
      region.bytes().put(i, (byte) 7);
    }

    assertThat(os.giveBack(region, 1, 3)).isTrue();

    assertThat(Kernel.residency(region.address(), 6, page)).isEqualTo("R---RR");
    for (int i = 0; i < region.size(); i++) {
      assertThat(region.bytes().get(i)).isEqualTo((byte) (i < page || i >= 4 * page ? 7 : 0));
    }
  }

  @Test
  void aRegionIsAlignedBigEndianAndOfTheSizeAskedFor() {
    Region region = os.map(page + 1);

    assertThat(region.size()).isEqualTo(page + 1);
    assertThat(region.address() % page).isZero();
    assertThat(region.bytes().order()).isEqualTo(ByteOrder.BIG_ENDIAN);
    assertThat(((LinuxOs) os).libc().addressOf(region.bytes().slice(5, 9).position(3)))
        .isEqualTo(region.address() + 5);
    assertThat(os.giveBack(region, 1, 1)).isTrue();
  }

  @Test
  void theLargestRegionWorksToItsLastByte() {
    Region region = os.map(Os.MAX_REGION_SIZE);
    int last = region.size() - 1;
    region.bytes().put(last, (byte) 1);

    assertThat(os.giveBack(region, last / page, 1)).isTrue();
    assertThat(region.bytes().get(last)).isZero();
  }

  @Test
  @DisabledIfSystemProperty(
      named = "emulated",
      matches = "true",
      disabledReason = "qemu drops this advice")
  void hugePagesCannotRefillHoles() {
    assumeTrue(Files.exists(Path.of("/sys/kernel/mm/transparent_hugepage")));
    Region region = os.map(4 << 20);

    try {
      assertThat(Kernel.flagsAt(region.address())).contains("nh");
    } finally {
      Reference.reachabilityFence(region);
    }
  }

  @Test
  void badSizesAndRangesNeverReachTheKernel() {
    Region region = os.map(2 * page);

    assertThatIllegalArgumentException().isThrownBy(() -> os.map(-1));
    assertThatThrownBy(() -> os.map(Integer.MAX_VALUE)).isInstanceOf(OutOfMemoryError.class);
    assertThatIllegalArgumentException().isThrownBy(() -> os.giveBack(region, -1, 1));
    assertThatIllegalArgumentException().isThrownBy(() -> os.giveBack(region, 0, -1));
    assertThatIllegalArgumentException().isThrownBy(() -> os.giveBack(region, 1, 2));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> os.giveBack(region, 1, Integer.MAX_VALUE));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> os.giveBack(new Region(new byte[page]), 0, 1));
  }

  @Test
  void aFailedCallGivesItsErrno() {
    long result = ((LinuxOs) os).libc().call(Call.MMAP, 0, 0, 0, AddressRange.MAP_ANONYMOUS, -1, 0);

    assertThat(Libc.error(result)).startsWith("errno 22 (EINVAL");
  }

  @Test
  void viewsWorkWithChecksumsAndCompression() throws Exception {
    ByteBuffer bytes = os.map(page).bytes();
    bytes.put(0, new byte[] {'1', '2', '3', '4', '5', '6', '7', '8', '9'});

    CRC32 crc = new CRC32();
    crc.update(bytes.slice(0, 9));
    Deflater deflater = new Deflater();
    deflater.setInput(bytes.slice(0, 9));
    deflater.finish();
    int packed = deflater.deflate(bytes.slice(100, 100));
    deflater.end();
    Inflater inflater = new Inflater();
    inflater.setInput(bytes.slice(100, packed));
    inflater.inflate(bytes.slice(200, 9));
    inflater.end();

    assertThat(crc.getValue()).isEqualTo(0xCBF43926L);
    assertThat(bytes.slice(200, 9)).isEqualTo(bytes.slice(0, 9));
  }

  @Test
  void viewsWorkWithAsynchronousChannels() throws Exception {
    ByteBuffer bytes = os.map(page).bytes().put(0, (byte) 42);
    try (var server = AsynchronousServerSocketChannel.open();
        var client = AsynchronousSocketChannel.open()) {
      server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      client.connect(server.getLocalAddress()).get();
      try (var accepted = server.accept().get()) {
        var read = accepted.read(bytes.slice(8, 1));
        client.write(bytes.slice(0, 1)).get();
        read.get();
      }
    }

    assertThat(bytes.get(8)).isEqualTo((byte) 42);
  }
}
