package io.ebb.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;

/** Many direct buffers, each written in full. */
final class Burst {
  static final int KIB = 1024;
  static final int MIB = 1024 * KIB;

  private Burst() {}

  static List<ByteBuf> of(ByteBufAllocator allocator, long bytes, IntSupplier sizes) {
    List<ByteBuf> buffers = new ArrayList<>();
    long total = 0;
    while (total < bytes) {
      int size = sizes.getAsInt();
      buffers.add(filled(allocator.directBuffer(size)));
      total += size;
    }
    return buffers;
  }

  /** Log-normal around 2 KiB, like a gateway's messages. */
  static IntSupplier mixedSizes(long seed) {
    Random random = new Random(seed);
    return () -> (int) Math.max(8, Math.min(MIB, Math.exp(7.6 + random.nextGaussian())));
  }

  static ByteBuf filled(ByteBuf buffer) {
    return buffer.clear().writeBytes(pattern(buffer, buffer.capacity()));
  }

  static void assertIntact(ByteBuf buffer) {
    byte[] actual = new byte[buffer.writerIndex()];
    buffer.getBytes(0, actual);
    assertThat(Arrays.mismatch(actual, pattern(buffer, actual.length))).isEqualTo(-1);
  }

  private static byte[] pattern(ByteBuf buffer, int length) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) (System.identityHashCode(buffer) | 1));
    return bytes;
  }

  /** Releases all but a random hundredth, and returns those. */
  static List<ByteBuf> releaseMost(List<ByteBuf> buffers) {
    Collections.shuffle(buffers, new Random(1));
    int survivors = buffers.size() / 100;
    buffers.subList(survivors, buffers.size()).forEach(ByteBuf::release);
    return List.copyOf(buffers.subList(0, survivors));
  }

  static void checkAndRelease(List<ByteBuf> buffers) {
    buffers.forEach(Burst::assertIntact);
    buffers.forEach(ByteBuf::release);
  }
}
