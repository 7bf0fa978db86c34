package io.ebb.bench.support.loopback;

import io.ebb.bench.support.input.BenchException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;

/**
 * Message contents that cost nothing to make and little to check: each is a window on one block of
 * random bytes. Windows start at random places, so bytes from another message, from another part of
 * this one or from a zeroed page don't match.
 *
 * <p>One thread at a time calls this.
 */
public final class Payloads {
  /** The largest message. */
  public static final int MAX_SIZE = 8 << 20;

  private static final int STARTS = 1 << 20;
  private static final ByteBuffer BLOCK = randomBlock();
  private static final ByteBuf SHARED = Unpooled.unreleasableBuffer(Unpooled.wrappedBuffer(BLOCK));

  private final SplittableRandom random;

  Payloads(long seed) {
    random = new SplittableRandom(seed);
  }

  Payload next(int size) {
    if (size < 1 || size > MAX_SIZE) {
      throw new BenchException(
          "can't send a message of " + size + " bytes: use sizes from 1 to " + MAX_SIZE + ".");
    }
    return new Payload(random.nextInt(STARTS), size);
  }

  /** The contents of one message. */
  public record Payload(int start, int size) {
    public ByteBuf toBuffer() {
      return SHARED.slice(start, size);
    }

    /**
     * Consumes {@code length} bytes that should be this message's from {@code position} on.
     *
     * @throws WrongByteException if they aren't
     */
    public void check(int position, ByteBuf received, int length) {
      if (length > size - position) {
        throw new WrongByteException("a message of " + size + " bytes came back longer");
      }
      ByteBuffer actual = received.nioBuffer(received.readerIndex(), length);
      ByteBuffer expected = BLOCK.slice(start + position, length);
      int at = expected.mismatch(actual);
      if (at >= 0) {
        throw new WrongByteException(
            String.format(
                "byte %d of a message of %d bytes came back as 0x%02x, not 0x%02x",
                position + at, size, actual.get(actual.position() + at), expected.get(at)));
      }
      received.skipBytes(length);
    }
  }

  private static ByteBuffer randomBlock() {
    SplittableRandom random = new SplittableRandom(1);
    ByteBuffer block = ByteBuffer.allocateDirect(STARTS + MAX_SIZE);
    while (block.hasRemaining()) {
      block.putLong(random.nextLong());
    }
    return block.flip();
  }
}
