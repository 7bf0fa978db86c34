package io.ebb.bench.support.sizes;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a size that may carry a unit, such as {@code 64B} or {@code 1.5 KiB}. */
final class ByteSize {
  static final int MAX = 256 << 20;

  /** A unit in any case. A K is 1,024 however it is spelled, as it is for the JVM and for Netty. */
  static final String UNIT =
      "(?i:b|bytes?|octets?|[kmg](?:i?b?|i?bytes?)|(?:kilo|kibi|mega|mebi|giga|gibi)bytes?)";

  private static final Pattern WITH_UNIT = Pattern.compile("(.*\\d) ?(" + UNIT + ")");

  private ByteSize() {}

  /** Returns the bytes in a {@link #UNIT}. */
  static int bytesIn(String unit) {
    return 1 << (10 * (1 + "kmg".indexOf(Character.toLowerCase(unit.charAt(0)))));
  }

  /**
   * Parses a size, which is in {@code unit} bytes unless it names its own.
   *
   * @throws NumberFormatException with a message that completes "the size 'x' ..."
   */
  static int parse(String text, int unit, char separator) {
    Matcher named = WITH_UNIT.matcher(text);
    return (int)
        (named.matches()
            ? WholeNumber.parse(named.group(1), bytesIn(named.group(2)), separator, MAX)
            : WholeNumber.parse(text, unit, separator, MAX));
  }
}
