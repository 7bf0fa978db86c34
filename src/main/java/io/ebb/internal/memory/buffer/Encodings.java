package io.ebb.internal.memory.buffer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.internal.os.Region;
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

  private Encodings() {}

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
      // A lone surrogate becomes a question mark, and older releases of Netty spoil the next
      // character.
      boolean same =
          bytes.length == string.length()
              || ByteSearch.first(new Region(bytes), 0, bytes.length, ByteSearch.values((byte) '?'))
                  < 0;
      return same ? bytes : null;
    }
    if (charset == US_ASCII || charset == ISO_8859_1) {
      // Netty keeps 128 to 255 in ASCII too, and writes two question marks for a surrogate pair.
      byte[] bytes = string.getBytes(ISO_8859_1);
      return bytes.length == string.length() ? bytes : null;
    }
    return null;
  }
}
