package io.ebb.agent.command.attach;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads one process's folder in {@code /proc}. What can't be read counts as empty. */
final class LinuxProcess {
  private static final long SIGQUIT_BIT = 1 << 2;
  private static final int MOST_BYTES_IN_A_FILE = 1 << 20;

  private final Path folder;
  private final Map<String, List<String>> status = new HashMap<>();

  LinuxProcess(Path folder) {
    this.folder = folder;
    for (String line : read(folder.resolve("status")).lines().toList()) {
      String[] field = line.split(":", 2);
      if (field.length == 2) {
        status.put(field[0], words(field[1]));
      }
    }
  }

  boolean exists() {
    return status.containsKey("Tgid");
  }

  String name() {
    return String.join(" ", field("Name"));
  }

  /** The id of the process, which differs from the folder's name if that is a thread's. */
  long processId() {
    return Long.parseLong(field("Tgid").get(0));
  }

  /** The id that the process has in its own container. */
  long innerId() {
    List<String> ids = field("NSpid");
    return ids.isEmpty() ? processId() : Long.parseLong(ids.get(ids.size() - 1));
  }

  int effectiveUser() {
    return Integer.parseUnsignedInt(field("Uid").get(1));
  }

  int effectiveGroup() {
    return Integer.parseUnsignedInt(field("Gid").get(1));
  }

  boolean isStopped() {
    return field("State").get(0).equalsIgnoreCase("T");
  }

  boolean isZombie() {
    return field("State").get(0).equals("Z");
  }

  boolean catchesSigquit() {
    List<String> mask = field("SigCgt");
    return !mask.isEmpty() && (Long.parseUnsignedLong(mask.get(0), 16) & SIGQUIT_BIT) != 0;
  }

  /** The kernel keeps the first 15 bytes of each name. */
  List<String> threadNames() {
    try (Stream<Path> threads = Files.list(folder.resolve("task"))) {
      return threads.map(thread -> read(thread.resolve("comm")).strip()).toList();
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
  }

  /** Whether its memory map can be read, and shows no JVM. */
  boolean lacksJvmLibrary() {
    try (Stream<String> mappings = Files.lines(folder.resolve("maps"), ISO_8859_1)) {
      return mappings.noneMatch(mapping -> mapping.contains("/libjvm.so"));
    } catch (IOException | UncheckedIOException e) {
      return false;
    }
  }

  /** Whether a file exists and is its user's, so that no other user can take it away. */
  boolean owns(Path file) {
    try {
      return Files.getAttribute(file, "unix:uid", NOFOLLOW_LINKS).equals(effectiveUser());
    } catch (IOException e) {
      return false;
    }
  }

  Path tmp() {
    return folder.resolve("root/tmp");
  }

  JavaArguments arguments() {
    return JavaArguments.parse(strings("cmdline").skip(1).toList());
  }

  /** The JVM's options from every source that shows, in the order in which it applies them. */
  List<String> jvmOptions() {
    List<String> options = new ArrayList<>(variable("JAVA_TOOL_OPTIONS"));
    options.addAll(variable("JDK_JAVA_OPTIONS"));
    for (String option : arguments().options()) {
      options.addAll(option.startsWith("@") ? argumentFile(option.substring(1)) : List.of(option));
    }
    options.addAll(variable("_JAVA_OPTIONS"));
    return options;
  }

  private List<String> argumentFile(String name) {
    try {
      Path file = folder.resolve(name.startsWith("/") ? "root" + name : "cwd/" + name);
      // Its user may have replaced it. The kernel's files that never end claim no size.
      long size = Files.isRegularFile(file) ? Files.size(file) : 0;
      boolean plausible = size > 0 && size <= MOST_BYTES_IN_A_FILE;
      return plausible ? words(read(file).replaceAll("#.*", "")) : List.of();
    } catch (InvalidPathException | IOException e) {
      return List.of();
    }
  }

  private List<String> variable(String name) {
    return strings("environ")
        .filter(entry -> entry.startsWith(name + "="))
        .flatMap(entry -> words(entry.substring(name.length() + 1)).stream())
        .toList();
  }

  private Stream<String> strings(String file) {
    return Stream.of(read(folder.resolve(file)).split("\0"));
  }

  private List<String> field(String name) {
    return status.getOrDefault(name, List.of());
  }

  private static List<String> words(String text) {
    return Stream.of(text.split("[\\s\"']+")).filter(word -> !word.isEmpty()).toList();
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      return "";
    }
  }
}
