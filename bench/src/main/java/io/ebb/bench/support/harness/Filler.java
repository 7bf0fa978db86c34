package io.ebb.bench.support.harness;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/** The bytes that fill a buffer. None is zero, so a page that was given back too early shows. */
public final class Filler {
  private static final byte VALUE = 0x5A;
  private static final byte[] BLOCK = new byte[16 * 1024];

  static {
    Arrays.fill(BLOCK, VALUE);
  }

  private Filler() {}

  public static ByteBuf write(ByteBuf buffer, int length) {
    for (int left = length; left > 0; left -= BLOCK.length) {
      buffer.writeBytes(BLOCK, 0, Math.min(left, BLOCK.length));
    }
    return buffer;
  }

  /** Throws unless every readable byte is as it was written. */
  public static void check(ByteBuf buffer) {
    int wrong = buffer.forEachByte(value -> value == VALUE);
    if (wrong >= 0) {
      throw new IllegalStateException("byte " + wrong + " of the live " + buffer + " has changed");
    }
  }
}
