package io.ebb.it.support;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import java.util.List;
import java.util.Random;

/** Seeded bytes to send, and the shapes of buffer to send them in. */
public final class Payloads {
  /** One size from each tier: three slots, an area, a large and a huge buffer. */
  public static final List<Integer> SIZES = List.of(1, 1500, 16_413, 100_000, 1_000_000, 4_500_000);

  private Payloads() {}

  public static byte[] random(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }

  /** Bytes that compress, but not to nothing. */
  public static byte[] compressible(int size) {
    byte[] bytes = random(size);
    for (int i = 0; i < size; i++) {
      bytes[i] = (byte) ('a' + (bytes[i] & 3));
    }
    return bytes;
  }

  /** Sends each size in each shape, and checks that it comes back. */
  public static void assertEchoed(Channel channel, Inbox inbox, List<Integer> sizes) {
    for (int size : sizes) {
      byte[] bytes = random(size);
      for (Shape shape : Shape.values()) {
        channel.writeAndFlush(shape.of(channel.alloc(), bytes)).syncUninterruptibly();
        inbox.expect(bytes);
      }
    }
  }

  /** Transports and TLS take a different path for each of these. */
  public enum Shape {
    DIRECT,
    HEAP,
    GROWN,
    READ_ONLY_SLICE,
    COMPOSITE;

    public ByteBuf of(ByteBufAllocator allocator, byte[] bytes) {
      int size = bytes.length;
      int half = size / 2;
      return switch (this) {
        case DIRECT -> allocator.directBuffer(size).writeBytes(bytes);
        case HEAP -> allocator.heapBuffer(size).writeBytes(bytes);
        case GROWN ->
            allocator
                .directBuffer(0)
                .writeBytes(bytes, 0, half)
                .writeBytes(bytes, half, size - half);
        case READ_ONLY_SLICE ->
            allocator
                .directBuffer(size + 10)
                .writeZero(7)
                .writeBytes(bytes)
                .writeZero(3)
                .slice(7, size)
                .asReadOnly();
        case COMPOSITE ->
            allocator
                .compositeBuffer()
                .addComponent(true, allocator.directBuffer().writeBytes(bytes, 0, half))
                .addComponent(true, allocator.directBuffer().writeBytes(bytes, half, size - half));
      };
    }
  }
}
