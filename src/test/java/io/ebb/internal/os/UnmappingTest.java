package io.ebb.internal.os;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.testing.Gc;
import java.lang.ref.Reference;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class UnmappingTest {
  private final Set<Long> mapped = ConcurrentHashMap.newKeySet();
  private Os os;
  private Libc spy;

  interface View {
    Object of(ByteBuffer bytes) throws ReflectiveOperationException;
  }

  @BeforeEach
  void watchTheRealCalls() {
    assumeTrue(OsDetector.direct().givesPagesBack());
    spy = new Spy(((LinuxOs) OsDetector.direct()).libc());
    os = new LinuxOs(spy);
  }

  static Stream<Named<View>> views() {
    Stream<Named<View>> buffers =
        Stream.of(
            Named.of("slice of a slice", bytes -> bytes.slice(8, 64).slice(8, 8)),
            Named.of("duplicate", ByteBuffer::duplicate),
            Named.of("read-only", ByteBuffer::asReadOnlyBuffer),
            Named.of("big-endian ints", bytes -> bytes.asIntBuffer().slice()),
            Named.of(
                "little-endian ints",
                bytes -> bytes.slice().order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().slice()));
    return Runtime.version().feature() < 22
        ? buffers
        : Stream.concat(buffers, Stream.of(Named.of("segment", UnmappingTest::segmentOf)));
  }

  private static Object segmentOf(ByteBuffer bytes) throws ReflectiveOperationException {
    return Class.forName("java.lang.foreign.MemorySegment")
        .getMethod("ofBuffer", Buffer.class)
        .invoke(null, bytes.slice(8, 8));
  }

  @ParameterizedTest
  @MethodSource("views")
  void aMappingLastsAsLongAsAnyViewOfIt(View kind) throws Exception {
    long address = mapAndOutliveOthers(kind);

    Gc.until("the mapping goes after its view", () -> !mapped.contains(address));
  }

  private long mapAndOutliveOthers(View kind) throws Exception {
    Region region = os.map(4096);
    long address = region.address();
    Object view = kind.of(region.bytes());
    region = null;
    try {
      for (int i = 0; i < 2; i++) {
        long other = os.map(4096).address();
        Gc.until("a mapping without a view goes", () -> !mapped.contains(other));
        assertThat(mapped).contains(address);
      }
      return address;
    } finally {
      Reference.reachabilityFence(view);
    }
  }

  @Test
  void aMappingThatCouldNotBeWrappedGoesToo() {
    AddressRange mapping =
        new AddressRange(spy, 4096, AddressRange.MAP_PRIVATE | AddressRange.MAP_ANONYMOUS, -1);

    // A bad size fails at the same step as a full Java heap does: after the mmap.
    assertThatThrownBy(() -> spy.wrap(mapping, -1)).isInstanceOf(IllegalArgumentException.class);

    assertThat(mapping.address()).isPositive();
    Gc.until("the mapping goes", () -> !mapped.contains(mapping.address()));
  }

  private final class Spy implements Libc {
    private final Libc real;

    Spy(Libc real) {
      this.real = real;
    }

    @Override
    public synchronized long call(Call call, long a, long b, long c, long d, long e, long f) {
      long result = real.call(call, a, b, c, d, e, f);
      if (call == Call.MMAP) {
        mapped.add(result);
      } else if (call == Call.MUNMAP && result == 0) {
        mapped.remove(a);
      }
      return result;
    }

    @Override
    public ByteBuffer wrap(AddressRange mapping, int size) {
      return real.wrap(mapping, size);
    }

    @Override
    public ByteBuffer alias(long address, int size, Runnable whenUnreachable) {
      throw new UnsupportedOperationException();
    }

    @Override
    public long addressOf(ByteBuffer direct) {
      return real.addressOf(direct);
    }

    @Override
    public String description() {
      return real.description();
    }
  }
}
