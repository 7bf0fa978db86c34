package io.ebb.internal.memory.buffer;

import io.ebb.internal.os.Region;
import java.util.Arrays;

/** Overwrites the bytes that a buffer gives up. Immutable. */
public final class Wiper {
  /** Neither text nor a plausible length, so it stands out in a dump and breaks parsers early. */
  public static final byte POISON = (byte) 0xdb;

  private final byte[] pattern = new byte[4096];

  public Wiper(byte value) {
    Arrays.fill(pattern, value);
  }

  void wipe(Region region, int offset, int length) {
    int done = 0;
    while (done < length) {
      int count = Math.min(pattern.length, length - done);
      if (region.array() != null) {
        System.arraycopy(pattern, 0, region.array(), offset + done, count);
      } else {
        region.directBytes().put(offset + done, pattern, 0, count);
      }
      done += count;
    }
  }
}
