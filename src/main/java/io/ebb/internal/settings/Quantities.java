package io.ebb.internal.settings;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Sizes and times as people write them for the JVM, Kubernetes, Spring, HOCON or Go. {@link
 * PropertyReader} calls this with text in lower case, and gets null if the text is no such thing.
 * The agent's command calls {@link #time} by reflection, on the copy in its own jar.
 */
final class Quantities {
  private static final Pattern AMOUNT =
      Pattern.compile("([0-9]{1,30}(?:\\.[0-9]{1,30})?|\\.[0-9]{1,30})\\s*([a-zµ]*)\\s*");

  private static final List<Unit> BYTES =
      List.of(
          new Unit("|b|bytes?", 1),
          new Unit("ki?b?|(kilo|kibi)bytes?", 1L << 10),
          new Unit("mi?b?|(mega|mebi)bytes?", 1L << 20),
          new Unit("gi?b?|(giga|gibi)bytes?", 1L << 30),
          new Unit("ti?b?|(tera|tebi)bytes?", 1L << 40));

  private static final List<Unit> NANOSECONDS =
      List.of(
          new Unit("ns|nano(sec(ond)?)?s?", 1),
          new Unit("[uµ]s|micro(sec(ond)?)?s?", 1000),
          new Unit("ms|msecs?|milli(sec(ond)?)?s?", Duration.ofMillis(1).toNanos()),
          new Unit("s|sec(ond)?s?", Duration.ofSeconds(1).toNanos()),
          new Unit("m|min(ute)?s?", Duration.ofMinutes(1).toNanos()),
          new Unit("h|h(ou)?rs?", Duration.ofHours(1).toNanos()),
          new Unit("d|days?", Duration.ofDays(1).toNanos()));

  private record Unit(String names, long worth) {}

  private Quantities() {}

  static @Nullable Long size(String text) {
    Matcher amount = AMOUNT.matcher(text);
    // In "1.5" the unit is missing, and "1.500" may be someone's 1500.
    boolean fractionOfBytes = text.matches("[0-9]*\\.[0-9]*\\s*(b.*)?");
    return amount.matches() && !fractionOfBytes ? valueOf(amount, BYTES) : null;
  }

  /** Takes a sum such as {@code 1m30s} too, and ISO 8601. Only zero needs no unit. */
  static @Nullable Duration time(String text) {
    if (text.equals("0")) {
      return Duration.ZERO;
    }
    Duration sum = Duration.ZERO;
    Matcher amount = AMOUNT.matcher(text);
    for (int at = 0; at < text.length(); at = amount.end()) {
      Long nanos =
          amount.region(at, text.length()).lookingAt() ? valueOf(amount, NANOSECONDS) : null;
      if (nanos == null) {
        return isoTime(text);
      }
      sum = sum.plusNanos(nanos);
    }
    return sum;
  }

  private static @Nullable Duration isoTime(String text) {
    try {
      return Duration.parse(text);
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static @Nullable Long valueOf(Matcher amount, List<Unit> units) {
    for (Unit unit : units) {
      if (amount.group(2).matches(unit.names())) {
        BigDecimal value =
            new BigDecimal(amount.group(1))
                .multiply(BigDecimal.valueOf(unit.worth()))
                .setScale(0, RoundingMode.DOWN);
        return value.toBigInteger().bitLength() < Long.SIZE ? value.longValue() : null;
      }
    }
    return null;
  }
}
