package io.ebb.internal.memory.bitmap;

/**
 * A fixed number of bits, searched a word at a time.
 *
 * <p>Unlike {@link java.util.BitSet}'s, every search has a limit, so a question about one block
 * never reads the rest of the chunk. Ranges include their start and exclude their end.
 */
final class Bitmap {
  // Entry n has a bit at every multiple of 2^n.
  private static final long[] MULTIPLES = {
    0xFFFFFFFFFFFFFFFFL,
    0x5555555555555555L,
    0x1111111111111111L,
    0x0101010101010101L,
    0x0001000100010001L,
    0x0000000100000001L,
    0x0000000000000001L
  };

  private final long[] words;

  Bitmap(int bits) {
    words = new long[(bits + 63) >>> 6];
  }

  boolean get(int bit) {
    return (words[bit >>> 6] & (1L << bit)) != 0;
  }

  void set(int bit) {
    words[bit >>> 6] |= 1L << bit;
  }

  void clear(int bit) {
    words[bit >>> 6] &= ~(1L << bit);
  }

  /** Inverts a range that is not empty. */
  void flip(int from, int to) {
    int last = (to - 1) >>> 6;
    long mask = -1L << from;
    for (int word = from >>> 6; word < last; word++) {
      words[word] ^= mask;
      mask = -1L;
    }
    words[last] ^= mask & (-1L >>> -to);
  }

  /** Returns the first set bit of the range, or {@code to}. */
  int nextSet(int from, int to) {
    return next(from, to, 0L, -1L);
  }

  /** Returns the first clear bit of the range, or {@code to}. */
  int nextClear(int from, int to) {
    return next(from, to, -1L, -1L);
  }

  /** Returns the first clear bit of the range at a multiple of a power of two, or {@code to}. */
  int nextClearAligned(int from, int to, int alignment) {
    if (alignment <= Long.SIZE) {
      return next(from, to, -1L, MULTIPLES[Integer.numberOfTrailingZeros(alignment)]);
    }
    for (int bit = alignUp(from, alignment); bit < to; bit += alignment) {
      if (!get(bit)) {
        return bit;
      }
    }
    return to;
  }

  /** Returns the last set bit of the range, or {@code from - 1}. */
  int lastSet(int from, int to) {
    if (from >= to) {
      return from - 1;
    }
    int first = from >>> 6;
    int word = (to - 1) >>> 6;
    long found = words[word] & (-1L >>> -to);
    while (found == 0) {
      if (word == first) {
        return from - 1;
      }
      found = words[--word];
    }
    return Math.max(from - 1, (word << 6) + 63 - Long.numberOfLeadingZeros(found));
  }

  static int alignUp(int bit, int alignment) {
    return (bit + alignment - 1) & -alignment;
  }

  private int next(int from, int to, long invert, long candidates) {
    if (from >= to) {
      return to;
    }
    int last = (to - 1) >>> 6;
    int word = from >>> 6;
    long found = (words[word] ^ invert) & candidates & (-1L << from);
    while (found == 0) {
      if (word == last) {
        return to;
      }
      found = (words[++word] ^ invert) & candidates;
    }
    return Math.min(to, (word << 6) + Long.numberOfTrailingZeros(found));
  }
}
