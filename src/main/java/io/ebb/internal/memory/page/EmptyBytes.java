package io.ebb.internal.memory.page;

import java.util.Map;
import java.util.TreeMap;

/** Empty resident bytes, by the time at which a sweep first found them empty. For one thread. */
public final class EmptyBytes {
  /**
   * Names the oldest of the empty bytes.
   *
   * @param since all that have been empty since before this time
   * @param bytesAtThatTime and this many of those that have been empty since just then
   */
  public record Cutoff(long since, long bytesAtThatTime) {
    public static final Cutoff NONE = new Cutoff(Long.MIN_VALUE, 0);
    public static final Cutoff ALL = new Cutoff(Long.MAX_VALUE, 0);
  }

  private final TreeMap<Long, Long> bySince = new TreeMap<>();
  private long total;

  public void add(long since, long bytes) {
    if (bytes > 0) {
      bySince.merge(since, bytes, Long::sum);
      total += bytes;
    }
  }

  public long total() {
    return total;
  }

  /** The bytes that were first found empty after a time. */
  public long after(long time) {
    long bytes = 0;
    for (long some : bySince.tailMap(time, false).values()) {
      bytes += some;
    }
    return bytes;
  }

  public Cutoff oldest(long bytes) {
    long left = bytes;
    for (Map.Entry<Long, Long> entry : bySince.entrySet()) {
      if (left <= entry.getValue()) {
        return new Cutoff(entry.getKey(), left);
      }
      left -= entry.getValue();
    }
    throw new IllegalArgumentException("Only " + total + " bytes are empty, not " + bytes);
  }
}
