package io.ebb.bench.support.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.ebb.bench.support.input.BenchException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Resident memory in bytes, as Linux counts it. */
public final class Resident {
  private Resident() {}

  /** Returns this process's {@code VmRSS}. */
  public static long bytes() {
    return read("self", "status", "VmRSS:");
  }

  /** Returns another process's {@code VmRSS}. */
  public static long bytes(long pid) {
    return read(Long.toString(pid), "status", "VmRSS:");
  }

  /** Returns the highest {@code VmRSS} that a process has had. */
  public static long peakBytes(long pid) {
    return read(Long.toString(pid), "status", "VmHWM:");
  }

  /** Starts this process's highest {@code VmRSS} again from the present one. */
  public static void resetPeak() {
    try {
      Files.writeString(Path.of("/proc/self/clear_refs"), "5");
    } catch (IOException e) {
      throw new BenchException("can't reset the peak of resident memory. It takes Linux.", e);
    }
  }

  /** Returns the page faults of a process so far that needed no disk. */
  public static long pageFaults(long pid) {
    Path file = Path.of("/proc", Long.toString(pid), "stat");
    try {
      // The eighth field after the name, which is in brackets and may hold spaces.
      String stat = Files.readString(file, ISO_8859_1);
      return Long.parseLong(stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1)[7]);
    } catch (IOException e) {
      throw new BenchException("can't read " + file + ". It takes Linux and a live process.", e);
    }
  }

  public static int pageSize() {
    return (int) read("self", "smaps", "KernelPageSize:");
  }

  private static long read(String process, String name, String key) {
    Path file = Path.of("/proc", process, name);
    try (var lines = Files.newBufferedReader(file, ISO_8859_1)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.startsWith(key)) {
          return 1024 * Long.parseLong(line.substring(key.length()).replace("kB", "").strip());
        }
      }
    } catch (IOException e) {
      throw new BenchException("can't read " + file + ". It takes Linux and a live process.", e);
    }
    throw new BenchException(file + " has no " + key + " line. The process may have ended.");
  }
}
