package io.ebb.internal.memory.cache;

/**
 * Counts that add up over caches.
 *
 * @param remoteFrees slots sent home to another thread's arena
 */
public record Usage(
    long liveBytes, long small, long large, long huge, long frees, long remoteFrees) {
  static final Usage ZERO = new Usage(0, 0, 0, 0, 0, 0);

  private static final int MAX_SMALL = 256 << 10;
  private static final int MAX_LARGE = 4 << 20;

  /**
   * 0, 1 or 2: small, large or huge, as the metrics define them. It has no branch to mispredict.
   */
  static int tierOf(int size) {
    return ((MAX_SMALL - size) >>> 31) + ((MAX_LARGE - size) >>> 31);
  }

  public long liveBuffers() {
    return small + large + huge - frees;
  }

  public Usage plus(Usage other) {
    return new Usage(
        liveBytes + other.liveBytes,
        small + other.small,
        large + other.large,
        huge + other.huge,
        frees + other.frees,
        remoteFrees + other.remoteFrees);
  }
}
