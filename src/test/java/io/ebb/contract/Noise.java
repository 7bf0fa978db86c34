package io.ebb.contract;

import java.nio.ByteBuffer;
import java.util.Random;

/** Fixed random bytes, none of which is a canary's. */
final class Noise {
  private static final int STARTS = 4096;
  private static final byte[] BYTES = new byte[10 * ContractTest.MIB];

  static {
    byte[] block = new byte[65_521]; // A prime, so that a shift by whole pages shows.
    new Random(0).nextBytes(block);
    for (int i = 0; i < block.length; i++) {
      block[i] = block[i] == Canaries.BYTE ? 0 : block[i];
    }
    for (int at = 0; at < BYTES.length; at += block.length) {
      System.arraycopy(block, 0, BYTES, at, Math.min(block.length, BYTES.length - at));
    }
  }

  private Noise() {}

  /** A view that the caller must not write to. */
  static ByteBuffer bytes(int seed, int length) {
    return ByteBuffer.wrap(BYTES, Math.floorMod(seed, STARTS), length).slice();
  }

  static byte[] array(int seed, int length) {
    byte[] array = new byte[length];
    bytes(seed, length).get(array);
    return array;
  }
}
