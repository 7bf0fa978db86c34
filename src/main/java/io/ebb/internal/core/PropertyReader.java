package io.ebb.internal.core;

import static io.ebb.internal.leak.Quoting.quote;

import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the {@code io.ebb.*} properties. Letter case and surrounding spaces don't matter. */
public final class PropertyReader {
  public static final String MAX_DIRECT_MEMORY = "io.ebb.maxDirectMemory";
  public static final String RELEASE_DELAY = "io.ebb.releaseDelay";
  public static final String LEAK_TRACKING = "io.ebb.leakTracking";
  public static final String GUARD = "io.ebb.guard";
  public static final String WIPE = "io.ebb.wipe";

  /** Far beyond any use, and safe to add to {@code System.nanoTime()}. */
  public static final Duration MAX_DELAY = Duration.ofDays(365);

  private static final String NATIVE_ACCESS = "io.ebb.nativeAccess";
  private static final List<String> KNOWN =
      List.of(
          MAX_DIRECT_MEMORY,
          RELEASE_DELAY,
          LEAK_TRACKING,
          GUARD,
          WIPE,
          NATIVE_ACCESS,
          "io.ebb.guardDirectory");

  private static final Pattern SIZE = Pattern.compile("([0-9]+)\\s*(?:([kmgt])(?:i?b)?|b)?");
  private static final Pattern DELAY = Pattern.compile("([0-9]+)\\s*(ms|s|m|h)");
  private static final Map<String, ChronoUnit> DELAY_UNITS =
      Map.of(
          "ms", ChronoUnit.MILLIS,
          "s", ChronoUnit.SECONDS,
          "m", ChronoUnit.MINUTES,
          "h", ChronoUnit.HOURS);

  private static final InternalLogger logger =
      InternalLoggerFactory.getInstance(PropertyReader.class);
  private static final Set<String> warnedAbout = ConcurrentHashMap.newKeySet();

  private final Properties properties;

  /** Warns of unknown names, and checks the properties that the whole process shares. */
  public PropertyReader(Properties properties) {
    this.properties = properties;
    for (String name : properties.stringPropertyNames()) {
      if (lower(name).startsWith("io.ebb.") && !KNOWN.contains(name) && warnedAbout.add(name)) {
        logger.warn("Ebb has no property {}. Did you mean {}?", quote(name), nearestKnown(name));
      }
    }
    var unused =
        read(
            NATIVE_ACCESS,
            "true or false",
            text -> text.equals("true") || text.equals("false") ? text : null);
  }

  public Optional<Long> maxDirectMemory() {
    return read(
        MAX_DIRECT_MEMORY,
        "a positive size such as 512m, 2G, 512MiB, or a number of bytes",
        PropertyReader::parseSize);
  }

  public boolean isReleaseOff() {
    return lower(properties.getProperty(RELEASE_DELAY, "")).equals("off");
  }

  /** Empty if the property is missing or {@code off}. */
  public Optional<Duration> releaseDelay() {
    return isReleaseOff()
        ? Optional.empty()
        : read(
            RELEASE_DELAY,
            "a time of up to 365 days such as 2s, 500ms or PT2S, or off",
            PropertyReader::parseDelay);
  }

  public <E extends Enum<E>> Optional<E> choice(String name, Class<E> type) {
    List<E> all = Arrays.asList(type.getEnumConstants());
    return read(
        name,
        all.stream().map(e -> lower(e.name())).collect(Collectors.joining(", ", "one of ", "")),
        text -> all.stream().filter(e -> lower(e.name()).equals(text)).findAny().orElse(null));
  }

  private <T> Optional<T> read(String name, String forms, Function<String, @Nullable T> parser) {
    String text = properties.getProperty(name);
    if (text == null) {
      return Optional.empty();
    }
    try {
      T value = parser.apply(lower(text));
      if (value != null) {
        return Optional.of(value);
      }
    } catch (ArithmeticException | NumberFormatException | DateTimeException e) {
      throw invalid(name, text, forms);
    }
    throw invalid(name, text, forms);
  }

  public static IllegalArgumentException invalid(String name, Object value, String forms) {
    return new IllegalArgumentException(
        name + " is " + quote(String.valueOf(value)) + ", but it must be " + forms);
  }

  private static @Nullable Long parseSize(String text) {
    Matcher size = SIZE.matcher(text);
    if (!size.matches()) {
      return null;
    }
    int shift = size.group(2) == null ? 0 : 10 * ("kmgt".indexOf(size.group(2)) + 1);
    long bytes = Math.multiplyExact(Long.parseLong(size.group(1)), 1L << shift);
    return bytes > 0 ? bytes : null;
  }

  private static @Nullable Duration parseDelay(String text) {
    Matcher simple = DELAY.matcher(text.equals("0") ? "0s" : text);
    Duration delay =
        simple.matches()
            ? Duration.of(Long.parseLong(simple.group(1)), DELAY_UNITS.get(simple.group(2)))
            : Duration.parse(text);
    return isValidDelay(delay) ? delay : null;
  }

  public static boolean isValidDelay(Duration delay) {
    return !delay.isNegative() && delay.compareTo(MAX_DELAY) <= 0;
  }

  private static String lower(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }

  private static String nearestKnown(String name) {
    return KNOWN.stream()
        .min(Comparator.comparingInt(known -> editDistance(lower(name), lower(known))))
        .orElseThrow();
  }

  private static int editDistance(String from, String to) {
    int[] row = new int[to.length() + 1];
    Arrays.setAll(row, column -> column);
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < to.length(); j++) {
        int replace = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replace, 1 + Math.min(row[j], diagonal));
      }
    }
    return row[to.length()];
  }
}
