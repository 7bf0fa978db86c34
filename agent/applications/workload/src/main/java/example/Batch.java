package example;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Numbered payloads, and which of them came back right. A payload is made anew on each call. */
public final class Batch implements Serializable {
  private static final long serialVersionUID = 1;

  private final long seed;
  private final int[] sizes;
  private final BitSet right = new BitSet();

  Batch(long seed, int count, IntUnaryOperator sizeOf) {
    this.seed = seed;
    this.sizes = IntStream.range(0, count).map(sizeOf).toArray();
  }

  public int count() {
    return sizes.length;
  }

  public byte[] payload(int number) {
    byte[] bytes = new byte[sizes[number]];
    new SplittableRandom(seed << 32 | number).nextBytes(bytes);
    return bytes;
  }

  /** Any thread may call this, once for each payload. */
  public void check(int number, byte[] received) {
    int mismatch = Arrays.mismatch(payload(number), received);
    if (mismatch >= 0) {
      throw new IllegalStateException("Payload " + number + " differs at byte " + mismatch);
    }
    synchronized (right) {
      right.set(number);
    }
  }

  void requireAllRight() {
    synchronized (right) {
      if (right.cardinality() < count()) {
        throw new IllegalStateException("Payload " + right.nextClearBit(0) + " never came back");
      }
    }
  }
}
