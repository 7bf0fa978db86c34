package io.ebb.internal.memory.buffer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * Encodes strings with the JDK, which has vector code for it, wherever that gives the same bytes as
 * Netty's loops do.
 */
final class Encodings {
  /** For less, the array costs more than it saves. */
  private static final int FEWEST_CHARS = 12;

  /** Keeps the garbage of one call modest. */
  private static final int MOST_CHARS = 16 * 1024;

  /** Older releases of Netty spoil the character after a lone high surrogate. */
  private static final boolean SAME_FOR_BROKEN_PAIRS = isSameForBrokenPairs();

  private Encodings() {}

  private static boolean isSameForBrokenPairs() {
    String broken = new String(new char[] {Character.MIN_HIGH_SURROGATE, 0xe9});
    ByteBuf room = Unpooled.wrappedBuffer(new byte[6]);
    return room.setCharSequence(0, broken, UTF_8) == broken.getBytes(UTF_8).length;
  }

  /** The bytes that Netty would write, or null to leave the text to Netty. */
  @SuppressWarnings("ReferenceEquality") // Any other instance is only slower.
  static byte @Nullable [] encode(CharSequence text, Charset charset) {
    if (!(text instanceof String string)
        || string.length() < FEWEST_CHARS
        || string.length() > MOST_CHARS) {
      return null;
    }
    if (charset == UTF_8) {
      byte[] bytes = string.getBytes(UTF_8);
      return SAME_FOR_BROKEN_PAIRS || bytes.length == string.length() ? bytes : null;
    }
    if (charset == US_ASCII || charset == ISO_8859_1) {
      // Netty keeps 128 to 255 in ASCII too, and writes two question marks for a surrogate pair.
      byte[] bytes = string.getBytes(ISO_8859_1);
      return bytes.length == string.length() ? bytes : null;
    }
    return null;
  }
}
