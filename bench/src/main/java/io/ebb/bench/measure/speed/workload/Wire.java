package io.ebb.bench.measure.speed.workload;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The bytes that clients send. Made without Netty, so that its code meets only measured buffers.
 */
final class Wire {
  static final int READ_SIZE = 4096;

  private static final int FINAL_BINARY_FRAME = 0x82;
  private static final int MASKED = 0x80;
  private static final int LENGTH_IN_16_BITS = 126;
  private static final int LENGTH_IN_64_BITS = 127;
  private static final int MASK = 0x1f2e3d4c;

  private Wire() {}

  static byte[] post(int size) {
    String head =
        "POST /orders HTTP/1.1\r\nHost: localhost\r\nAccept: */*\r\n"
            + "Content-Type: application/json\r\nContent-Length: ";
    return (head + size + "\r\n\r\n" + "x".repeat(size)).getBytes(US_ASCII);
  }

  static byte[] prefixedFrame(int size) {
    return ByteBuffer.allocate(Integer.BYTES + size).putInt(size).array();
  }

  static byte[] maskedFrame(int size) {
    ByteBuffer head = ByteBuffer.allocate(14).put((byte) FINAL_BINARY_FRAME);
    if (size < LENGTH_IN_16_BITS) {
      head.put((byte) (MASKED | size));
    } else if (size <= 0xffff) {
      head.put((byte) (MASKED | LENGTH_IN_16_BITS)).putShort((short) size);
    } else {
      head.put((byte) (MASKED | LENGTH_IN_64_BITS)).putLong(size);
    }
    head.putInt(MASK).flip();
    return ByteBuffer.allocate(head.remaining() + size).put(head).array();
  }

  /** Joins messages and cuts them as a busy socket does, without regard to where one ends. */
  static List<byte[]> reads(Stream<byte[]> messages) {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    messages.forEach(stream::writeBytes);
    byte[] all = stream.toByteArray();
    List<byte[]> reads = new ArrayList<>();
    for (int at = 0; at < all.length; at += READ_SIZE) {
      reads.add(Arrays.copyOfRange(all, at, Math.min(all.length, at + READ_SIZE)));
    }
    return reads;
  }
}
