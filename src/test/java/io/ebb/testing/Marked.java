package io.ebb.testing;

import io.netty.buffer.ByteBuf;

/** Buffers that carry a mark on every page, so that a lost or shared byte shows. */
public final class Marked {
  private static final int STEP = 1024;

  private Marked() {}

  /** Marks all of a buffer's capacity. It needs no Java heap. */
  public static ByteBuf mark(ByteBuf buffer, int seed) {
    for (int i = 0; i < buffer.capacity(); i += STEP) {
      buffer.setByte(i, markAt(i, seed));
    }
    return buffer.writerIndex(buffer.capacity());
  }

  /** Fails unless the buffer's written bytes are as {@link #mark} left them. */
  public static void check(ByteBuf buffer, int seed) {
    for (int i = 0; i < buffer.writerIndex(); i += STEP) {
      if (buffer.getByte(i) != markAt(i, seed)) {
        throw new AssertionError("Byte " + i + " of " + buffer + " has changed");
      }
    }
  }

  // Never zero, which is what a page reads as after it has gone back.
  private static byte markAt(int index, int seed) {
    return (byte) (1 + (seed + index / STEP) % 255);
  }
}
