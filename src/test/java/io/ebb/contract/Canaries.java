package io.ebb.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Buffers that sit next to the one under test, or where it was, and that nobody may touch. */
final class Canaries {
  static final byte BYTE = '#';

  private static final byte[] FILL = new byte[10 * ContractTest.MIB];

  static {
    Arrays.fill(FILL, BYTE);
  }

  private final ByteBufAllocator allocator;
  private final List<ByteBuf> buffers = new ArrayList<>();

  Canaries(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  ByteBuf add(boolean direct, int size) {
    ByteBuf canary = ContractTest.allocate(allocator, direct, size, Integer.MAX_VALUE);
    buffers.add(canary.writeBytes(FILL, 0, size));
    return canary;
  }

  void checkAndRelease() {
    for (ByteBuf canary : buffers) {
      assertThat(canary.nioBuffer().mismatch(ByteBuffer.wrap(FILL, 0, canary.capacity())))
          .as("first harmed byte of the canary %s", canary)
          .isEqualTo(-1);
      assertThat(canary.release()).isTrue();
    }
    buffers.clear();
  }
}
