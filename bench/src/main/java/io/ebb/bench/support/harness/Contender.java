package io.ebb.bench.support.harness;

import io.ebb.bench.support.input.BenchException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One allocator in a comparison, with what sets its JVM apart from the others.
 *
 * @param label what tables and charts call it
 * @param allocator a name for {@link Allocators#create}
 * @param jvmArgs flags that follow, and so override, those of the run
 * @param jars entries in front of the class path
 */
public record Contender(String label, String allocator, List<String> jvmArgs, List<Path> jars) {
  private static final Pattern SYNTAX = Pattern.compile("([\\w.$-]+)(?:\\[([^\\[\\]]*)])?");
  private static final Pattern PACKAGE = Pattern.compile("^.*\\.(?!DEFAULT$)");
  private static final Pattern COMMA_OUTSIDE_BRACKETS = Pattern.compile(",(?![^\\[]*])");

  /** Parses a list such as {@code ebb,ebb[io.ebb.wipe=zero,as=wiped],pooled}. */
  public static List<Contender> parseAll(String text) {
    return COMMA_OUTSIDE_BRACKETS.splitAsStream(text).map(Contender::parse).toList();
  }

  /**
   * Parses {@code name} or {@code name[setting,...]}. A setting is {@code as=LABEL}, {@code
   * jar=PATH}, a JVM flag, or a system property as {@code key=value}.
   */
  public static Contender parse(String text) {
    Matcher matcher = SYNTAX.matcher(text.strip());
    if (!matcher.matches()) {
      throw new BenchException(
          "can't read the allocator '" + text + "'. Write NAME or NAME[key=value,...].");
    }
    String allocator = matcher.group(1);
    String settings = matcher.group(2) == null ? "" : matcher.group(2).strip();
    String label = PACKAGE.matcher(allocator).replaceFirst("");
    List<String> jvmArgs = new ArrayList<>();
    List<Path> jars = new ArrayList<>();
    if (settings.isEmpty()) {
      return new Contender(label, allocator, List.of(), List.of());
    }
    label += "[" + settings + "]";
    for (String setting : settings.split("\\s*,\\s*", -1)) {
      if (setting.startsWith("as=")) {
        label = setting.substring("as=".length());
      } else if (setting.startsWith("jar=")) {
        jars.add(Path.of(setting.substring("jar=".length())));
      } else if (setting.startsWith("-")) {
        jvmArgs.add(setting);
      } else if (setting.indexOf('=') > 0) {
        jvmArgs.add("-D" + setting);
      } else {
        throw new BenchException(
            "can't read '%s' in '%s'. Write key=value, jar=PATH, as=LABEL or a JVM flag."
                .formatted(setting, text));
      }
    }
    return new Contender(label, allocator, List.copyOf(jvmArgs), List.copyOf(jars));
  }

  /** Returns this contender under another label, with one more JVM flag. */
  public Contender variant(String newLabel, String jvmArg) {
    List<String> args = new ArrayList<>(jvmArgs);
    args.add(jvmArg);
    return new Contender(newLabel, allocator, List.copyOf(args), jars);
  }

  /** Returns this contender with more JVM flags, which its own settings override. */
  public Contender withFlags(List<String> flags) {
    return new Contender(
        label, allocator, Stream.concat(flags.stream(), jvmArgs.stream()).toList(), jars);
  }

  /** Returns this contender with a limit on direct memory that waste won't reach. */
  public Contender withRoomToWaste() {
    return withFlags(List.of("-XX:MaxDirectMemorySize=8g"));
  }

  /** Returns the label as it can stand in a file's name. */
  public String fileLabel() {
    return label.replaceAll("[^\\w.=-]+", "_");
  }

  /** Whether this is a third party's allocator, as it comes. */
  public boolean isGuest() {
    String type = Allocators.className(allocator);
    return !type.startsWith("io.ebb.") && !type.startsWith("io.netty.") && jvmArgs.isEmpty();
  }

  /** Whether this manages no memory, and only shows what a row costs in any case. */
  public boolean isFloor() {
    return Allocators.className(allocator).startsWith(Allocators.className("floor"));
  }

  public boolean isEbb() {
    return Allocators.className(allocator).equals(Allocators.className("ebb"));
  }

  /** Whether this is one of Netty's two allocators, as it comes. */
  public boolean isPeer() {
    return (allocator.equals("pooled") || allocator.equals("adaptive"))
        && jvmArgs.isEmpty()
        && jars.isEmpty();
  }
}
