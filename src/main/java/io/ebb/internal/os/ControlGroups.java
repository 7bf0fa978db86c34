package io.ebb.internal.os;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/**
 * Reads how full this process's cgroups are, in either version. It reads afresh each time, since a
 * container can be resized.
 *
 * <p>The JDK's figures won't do: they count the page cache, which fills any container in time.
 *
 * @param root what stands before {@code /proc} and {@code /sys}
 */
record ControlGroups(String root) {
  private static final double NEAR = 0.8;

  /**
   * The names that one version of cgroups gives its files, and the lines of its page cache.
   *
   * @param inherits whether a group's statistics give the lowest limit of it and its parents
   */
  private record Version(
      String mount, List<String> limits, String usage, List<String> cache, boolean inherits) {}

  private static final Version ONE =
      new Version(
          "/sys/fs/cgroup/memory",
          List.of("memory.limit_in_bytes"),
          "memory.usage_in_bytes",
          List.of("total_inactive_file", "total_active_file"),
          true);
  private static final Version TWO =
      new Version(
          "/sys/fs/cgroup",
          List.of("memory.max", "memory.high"),
          "memory.current",
          List.of("inactive_file", "active_file"),
          false);

  /** False too where there are no cgroups, or they can't be read. */
  boolean isNearMemoryLimit() {
    for (String line : linesOf(new File(root + "/proc/self/cgroup"))) {
      String[] fields = line.split(":", 3); // number:controllers:path
      if (fields.length == 3
          && (fields[1].isEmpty() || List.of(fields[1].split(",", -1)).contains("memory"))
          && isNear(fields[1].isEmpty() ? TWO : ONE, fields[2])) {
        return true;
      }
    }
    return false;
  }

  // A parent's limit binds too. A container may see its own group at the top, whatever the path.
  private boolean isNear(Version version, String path) {
    for (File group = new File(path); group != null; group = group.getParentFile()) {
      if (isNear(version, new File(root + version.mount, group.getPath()))) {
        return true;
      }
    }
    return false;
  }

  private static boolean isNear(Version version, File group) {
    long limit = Long.MAX_VALUE;
    for (String name : version.limits) {
      limit = Math.min(limit, number(linesOf(new File(group, name)), "", Long.MAX_VALUE));
    }
    File statistics = new File(group, "memory.stat");
    if (version.inherits) {
      // This is the only sign of a parent's limit, if a container can't see that parent.
      limit = Math.min(limit, number(linesOf(statistics), "hierarchical_memory_limit ", limit));
    }
    long used = number(linesOf(new File(group, version.usage)), "", 0);
    if ((double) used >= NEAR * (double) limit) {
      List<String> lines = linesOf(statistics);
      for (String name : version.cache) {
        used -= number(lines, name + " ", 0);
      }
    }
    return (double) used >= NEAR * (double) limit;
  }

  private static long number(List<String> lines, String prefix, long otherwise) {
    for (String line : lines) {
      String rest = line.startsWith(prefix) ? line.substring(prefix.length()).strip() : "";
      if (rest.matches("[0-9]{1,18}")) {
        return Long.parseLong(rest);
      }
    }
    return otherwise; // No limit is "max", or a number of 19 digits.
  }

  // Not through a channel, which would take direct memory of the JDK's.
  private static List<String> linesOf(File file) {
    try (InputStream in = new FileInputStream(file)) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    } catch (IOException | SecurityException e) {
      return List.of();
    }
  }
}
