package io.ebb.testing;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What Linux says about this process's memory. */
public final class Kernel {
  private Kernel() {}

  /** One letter for each page from {@code address}: {@code R} if resident, else {@code -}. */
  public static String residency(long address, int pages, int pageSize) {
    ByteBuffer entries = ByteBuffer.allocate(pages * Long.BYTES).order(ByteOrder.nativeOrder());
    try (RandomAccessFile pagemap = new RandomAccessFile("/proc/self/pagemap", "r")) {
      pagemap.seek(address / pageSize * Long.BYTES);
      pagemap.readFully(entries.array());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    StringBuilder picture = new StringBuilder();
    while (entries.hasRemaining()) {
      picture.append(entries.getLong() < 0 ? 'R' : '-');
    }
    return picture.toString();
  }

  /** The flags of the mapping that holds {@code address}, such as {@code nh}; none if unmapped. */
  public static List<String> flagsAt(long address) {
    boolean inside = false;
    for (String line : lines("smaps")) {
      if (line.matches("\\p{XDigit}+-.*")) {
        inside = start(line) <= address && address < end(line);
      } else if (inside && line.startsWith("VmFlags:")) {
        return List.of(line.substring("VmFlags:".length()).strip().split(" "));
      }
    }
    return List.of();
  }

  /** The lines of {@code /proc/self/maps} that contain {@code text}. */
  public static List<String> mappings(String text) {
    return lines("maps").stream().filter(line -> line.contains(text)).toList();
  }

  /** The address space that such lines cover. */
  public static long bytesOf(List<String> mappings) {
    return mappings.stream().mapToLong(line -> end(line) - start(line)).sum();
  }

  private static long start(String line) {
    return Long.parseUnsignedLong(line, 0, line.indexOf('-'), 16);
  }

  private static long end(String line) {
    return Long.parseUnsignedLong(line, line.indexOf('-') + 1, line.indexOf(' '), 16);
  }

  private static List<String> lines(String file) {
    try {
      return Files.readAllLines(Path.of("/proc/self", file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
