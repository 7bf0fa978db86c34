package io.ebb.internal.settings;

import static io.ebb.internal.jvm.Quoting.quote;

import io.netty.util.internal.logging.InternalLoggerFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads the {@code io.ebb.*} properties. Letter case and surrounding spaces don't matter, and an
 * empty value is no value.
 *
 * <p>Only {@link #logDoubts} needs Netty: the agent checks the settings before any is loaded.
 */
public final class PropertyReader {
  public static final String MAX_DIRECT_MEMORY = "io.ebb.maxDirectMemory";
  public static final String RELEASE_DELAY = "io.ebb.releaseDelay";
  public static final String LEAK_TRACKING = "io.ebb.leakTracking";
  public static final String GUARD = "io.ebb.guard";
  public static final String WIPE = "io.ebb.wipe";

  /** Far beyond any use, and safe to add to {@code System.nanoTime()}. */
  public static final Duration MAX_DELAY = Duration.ofDays(365);

  private static final String NATIVE_ACCESS = "io.ebb.nativeAccess";
  private static final String AGENT = "io.ebb.agent";
  private static final String AGENT_EXCLUDE = "io.ebb.agentExclude";
  private static final String FAIL_ON_LEAK = "io.ebb.failOnLeak";
  private static final String REQUEST_PATHS = "io.ebb.requestPaths";
  private static final String ALLOW_LEAKS_IN = "io.ebb.allowLeaksIn";
  private static final String ALLOW_FAULTS_IN = "io.ebb.allowFaultsIn";
  private static final List<String> KNOWN =
      List.of(
          MAX_DIRECT_MEMORY,
          RELEASE_DELAY,
          LEAK_TRACKING,
          GUARD,
          WIPE,
          NATIVE_ACCESS,
          AGENT,
          AGENT_EXCLUDE,
          FAIL_ON_LEAK,
          REQUEST_PATHS,
          ALLOW_LEAKS_IN,
          ALLOW_FAULTS_IN,
          "io.ebb.guardDirectory");

  /** A bare number below this was hardly meant as bytes: one connection needs more. */
  private static final long PLAUSIBLE_LIMIT = 1 << 20;

  private static final Set<String> OFF = Set.of("off", "false", "no", "none", "never", "disabled");
  private static final Set<String> ON = Set.of("on", "true", "yes", "enabled");

  private static final Map<String, String> NETTY_LEAK_LEVELS =
      Map.of("simple", "sampled", "advanced", "sampled", "paranoid", "all");

  private static final Set<String> logged = new ConcurrentSkipListSet<>();

  private final Properties properties;

  /** Checks the properties that the whole process shares. */
  public PropertyReader(Properties properties) {
    this.properties = properties;
    isOn(NATIVE_ACCESS);
    failsOnLeak();
    keepsRequestPaths();
    leaksAllowedIn();
    faultsAllowedIn();
  }

  private boolean isOn(String name) {
    return read(
            name, "true or false", text -> OFF.contains(text) || ON.contains(text) ? text : null)
        .filter(ON::contains)
        .isPresent();
  }

  /** The agent calls this by reflection too. */
  public boolean failsOnLeak() {
    return isOn(FAIL_ON_LEAK);
  }

  public boolean keepsRequestPaths() {
    return isOn(REQUEST_PATHS) || valueOf(REQUEST_PATHS).isEmpty();
  }

  public List<String> leaksAllowedIn() {
    return javaNames(ALLOW_LEAKS_IN, "", "classes or packages with commas between");
  }

  public List<String> faultsAllowedIn() {
    return javaNames(
        ALLOW_FAULTS_IN,
        "(#[^#,]+)?",
        "tests such as example.CodecTest#twice, classes or packages, with commas between");
  }

  private List<String> javaNames(String name, String suffix, String forms) {
    String value = properties.getProperty(name, "").strip();
    List<String> names = value.isEmpty() ? List.of() : List.of(value.split("\\s*,\\s*", -1));
    String word = "\\p{javaJavaIdentifierPart}+";
    if (!names.stream().allMatch(each -> each.matches(word + "(\\." + word + ")*" + suffix))) {
      throw invalid(name, value, forms);
    }
    return names;
  }

  /** The system properties, or those of Ebb's that a security manager lets it read. */
  public static Properties systemProperties() {
    try {
      return System.getProperties(); // It takes the permission to write.
    } catch (SecurityException e) {
      Properties readable = new Properties();
      KNOWN.forEach(name -> readable.setProperty(name, readIfAllowed(name)));
      return readable;
    }
  }

  private static String readIfAllowed(String name) {
    try {
      return System.getProperty(name, "");
    } catch (SecurityException e) {
      return "";
    }
  }

  /** The agent calls this by reflection, first: once it is off, no other value can be wrong. */
  public static boolean isAgentOff(Properties properties) {
    String value = properties.getProperty(AGENT, "");
    String text = lower(value);
    if (!text.isEmpty() && !ON.contains(text) && !OFF.contains(text)) {
      throw invalid(AGENT, value, "on or off");
    }
    return OFF.contains(text);
  }

  /** The packages of the Nettys that the agent leaves alone, in lower case. By reflection too. */
  public static Set<String> agentExclusions(Properties properties) {
    String value = properties.getProperty(AGENT_EXCLUDE, "");
    String text = lower(value);
    Set<String> packages = new HashSet<>();
    if (!text.isEmpty() && !OFF.contains(text)) {
      for (String name : text.split("\\s*,\\s*", -1)) {
        if (ON.contains(name) || !name.matches("\\w+(\\.\\w+)*")) {
          throw invalid(
              AGENT_EXCLUDE,
              value,
              "Netty's package, such as io.netty, or several with commas between");
        }
        packages.add(name);
      }
    }
    return packages;
  }

  /** Warns, once for the process, of unknown names and of a limit that seems to lack its unit. */
  public void logDoubts(long limit) {
    for (String name : properties.stringPropertyNames()) {
      if (lower(name).startsWith("io.ebb.") && !KNOWN.contains(name)) {
        warnOnce(
            "Ebb has no property " + quote(name) + ". Did you mean " + nearestKnown(name) + "?");
      }
    }
    // The limit may also be the builder's or Netty's, which take bytes alone.
    boolean hasUnit = valueOf(MAX_DIRECT_MEMORY).matches(".*[a-z]");
    if (limit < PLAUSIBLE_LIMIT && !(hasUnit && maxDirectMemory().equals(Optional.of(limit)))) {
      warnOnce(
          "Ebb's limit on direct memory is only "
              + limit
              + " bytes, so most requests will be refused. Is the unit missing? For MiB, set "
              + MAX_DIRECT_MEMORY
              + "="
              + limit
              + "m.");
    }
  }

  private static void warnOnce(String message) {
    if (logged.add(message)) {
      InternalLoggerFactory.getInstance(PropertyReader.class).warn(message);
    }
  }

  public Optional<Long> maxDirectMemory() {
    return read(
        MAX_DIRECT_MEMORY,
        "a positive size such as 512m, 1.5G, 512MiB, or a number of bytes",
        text -> {
          Long bytes = Quantities.size(text);
          return bytes != null && bytes > 0 ? bytes : null;
        });
  }

  public boolean isReleaseOff() {
    return OFF.contains(valueOf(RELEASE_DELAY));
  }

  /** Empty if the property is missing or {@code off}. */
  public Optional<Duration> releaseDelay() {
    return isReleaseOff()
        ? Optional.empty()
        : read(
            RELEASE_DELAY,
            "a time of up to 365 days such as 2s, 500ms or PT2S, or off",
            text -> {
              Duration delay = Quantities.time(text);
              return delay != null && isValidDelay(delay) ? delay : null;
            });
  }

  /** A constant of a type that has {@code OFF}. There are several ways to be on, so no "true". */
  public <E extends Enum<E>> Optional<E> choice(String name, Class<E> type) {
    List<E> all = Arrays.asList(type.getEnumConstants());
    return read(
        name,
        all.stream().map(e -> lower(e.name())).collect(Collectors.joining(", ", "one of ", "")),
        text -> {
          String meant = meaningOf(name, text);
          return all.stream().filter(e -> lower(e.name()).equals(meant)).findAny().orElse(null);
        });
  }

  private static String meaningOf(String name, String text) {
    if (OFF.contains(text)) {
      return "off";
    }
    return name.equals(LEAK_TRACKING) ? NETTY_LEAK_LEVELS.getOrDefault(text, text) : text;
  }

  private <T> Optional<T> read(String name, String forms, Function<String, @Nullable T> parser) {
    String text = valueOf(name);
    if (text.isEmpty()) {
      return Optional.empty();
    }
    T value = parser.apply(text);
    if (value == null) {
      throw invalid(name, properties.getProperty(name, ""), forms);
    }
    return Optional.of(value);
  }

  private String valueOf(String name) {
    return lower(properties.getProperty(name, ""));
  }

  public static IllegalArgumentException invalid(String name, Object value, String forms) {
    return new IllegalArgumentException(
        name + " is " + quote(String.valueOf(value)) + ", but it must be " + forms);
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
