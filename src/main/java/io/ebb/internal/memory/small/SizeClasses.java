package io.ebb.internal.memory.small;

import java.util.stream.IntStream;

/**
 * The sizes of slots: steps of 16 bytes up to 128, then eight steps for each doubling, so that a
 * slot wastes at most a ninth. One more class fits a full TLS record.
 */
public final class SizeClasses {
  /** The largest slot. Netty's adaptive receive buffers go up to this size, so it is cached. */
  public static final int MAX_SIZE = 64 * 1024;

  private static final int STEP = 16;
  private static final int TLS_RECORD = 16 * 1024 + 512;

  private static final int[] SIZES =
      IntStream.concat(
              IntStream.iterate(STEP, size -> size <= MAX_SIZE, SizeClasses::next),
              IntStream.of(TLS_RECORD))
          .sorted()
          .toArray();

  public static final int COUNT = SIZES.length;

  // A table, because the branches of a formula mispredict on mixed sizes.
  private static final byte[] CLASS_BY_STEPS = new byte[MAX_SIZE / STEP + 1];

  static {
    int sizeClass = 0;
    for (int steps = 0; steps < CLASS_BY_STEPS.length; steps++) {
      if (steps * STEP > SIZES[sizeClass]) {
        sizeClass++;
      }
      CLASS_BY_STEPS[steps] = (byte) sizeClass;
    }
  }

  private SizeClasses() {}

  private static int next(int size) {
    return size + Math.max(STEP, Integer.highestOneBit(size) / 8);
  }

  /** The smallest class that fits a size from 0 to {@link #MAX_SIZE}. */
  public static int of(int size) {
    return CLASS_BY_STEPS[(size + STEP - 1) >>> 4];
  }

  public static int size(int sizeClass) {
    return SIZES[sizeClass];
  }
}
