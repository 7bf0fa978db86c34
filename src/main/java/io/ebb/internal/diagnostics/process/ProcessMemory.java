package io.ebb.internal.diagnostics.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.FileReader;
import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;

/** Reads the memory of the whole process. Any thread that may block may call this. */
public final class ProcessMemory {
  /** With compressed references the heap lies below this address, where little else is mapped. */
  private static final long END_OF_LOW_HEAP = 32L << 30;

  private ProcessMemory() {}

  /** 0 where the OS doesn't say. */
  public static long residentBytes() {
    try (BufferedReader lines = open("/proc/self/status")) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.startsWith("VmRSS:")) {
          return bytesIn(line);
        }
      }
      return 0;
    } catch (IOException | RuntimeException unknown) {
      return 0;
    }
  }

  /** The resident part of the Java heap, or all that is committed if the heap can't be found. */
  public static long heapBytes() {
    long committed = Runtime.getRuntime().totalMemory();
    try (BufferedReader smaps = open("/proc/self/smaps")) {
      return heapBytes(smaps, committed);
    } catch (IOException | RuntimeException unknown) {
      return committed;
    }
  }

  /** A large {@code -Xms} commits pages that aren't resident, and would hide a native leak. */
  static long heapBytes(BufferedReader smaps, long committed) throws IOException {
    long mapped = 0;
    long resident = 0;
    boolean writable = false;
    for (String line = smaps.readLine(); line != null; line = smaps.readLine()) {
      String[] words = line.split("\\s+", -1);
      if (!words[0].endsWith(":")) {
        long start = Long.parseUnsignedLong(line.substring(0, line.indexOf('-')), 16);
        if (Long.compareUnsigned(start, END_OF_LOW_HEAP) >= 0) {
          break;
        }
        writable = words[1].startsWith("rw");
      } else if (writable && words[0].equals("Size:")) {
        mapped += bytesIn(line);
      } else if (writable && words[0].equals("Rss:")) {
        resident += bytesIn(line);
      }
    }
    // Some collectors leave a survivor space out of what they call committed.
    return mapped >= committed && mapped <= committed + committed / 2 ? resident : committed;
  }

  /** What the JVM counts of {@code ByteBuffer.allocateDirect}, or 0 if it can't be asked. */
  public static long jvmDirectBytes() {
    try {
      return JvmPools.directBytes();
    } catch (LinkageError | SecurityException withoutManagement) {
      return 0;
    }
  }

  /** A class of its own, since a runtime image may lack {@code java.management}. */
  private static final class JvmPools {
    static long directBytes() {
      long bytes = 0;
      for (BufferPoolMXBean pool : ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class)) {
        bytes += pool.getName().equals("direct") ? Math.max(0, pool.getMemoryUsed()) : 0;
      }
      return bytes;
    }
  }

  private static BufferedReader open(String file) throws IOException {
    return new BufferedReader(new FileReader(file, ISO_8859_1));
  }

  private static long bytesIn(String line) {
    return 1024 * Long.parseLong(line.substring(line.indexOf(':') + 1, line.length() - 2).strip());
  }
}
