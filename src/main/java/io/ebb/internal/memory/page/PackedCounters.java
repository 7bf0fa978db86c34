package io.ebb.internal.memory.page;

/**
 * Counters that start at zero, each in as few bits as the largest count needs.
 *
 * <p>The width is rounded up to a power of two, so no counter straddles two words. The caller never
 * counts past the maximum that it gave: the carry would land in the next counter.
 */
final class PackedCounters {
  private final long[] words;
  private final int bits;

  PackedCounters(int counters, int maxCount) {
    int needed = Integer.SIZE - Integer.numberOfLeadingZeros(maxCount);
    bits = needed <= 1 ? 1 : Integer.highestOneBit(needed - 1) << 1;
    words = new long[(int) (((long) counters * bits + 63) >>> 6)];
  }

  int bitsPerCounter() {
    return bits;
  }

  void increment(int counter) {
    long position = (long) counter * bits;
    words[(int) (position >>> 6)] += 1L << (position & 63);
  }

  int get(int counter) {
    long position = (long) counter * bits;
    return (int) ((words[(int) (position >>> 6)] >>> (position & 63)) & ((1L << bits) - 1));
  }
}
