package io.ebb.internal.heap;

/**
 * Names a piece of memory in one {@code long}, so that caching it stores no reference for the
 * garbage collector to track, and reads nothing but the cache.
 *
 * <pre>
 *   63       40 39   32 31             22 21      0
 *   | mapping  | kind  | start of the run | offset |
 * </pre>
 *
 * <p>A slot's kind is its size class. Mappings count from 1, so no handle equals {@link #NONE}.
 */
public final class Handle {
  public static final long NONE = 0;

  static final int AREA = 253;
  static final int BLOCK = 254;
  static final int HUGE = 255;

  private static final int OFFSET_BITS = 22;

  private Handle() {}

  static long of(Mapping mapping, int kind, int offset) {
    return (long) mapping.id() << 40 | (long) kind << 32 | offset;
  }

  /** The handle of a run's first slot. Add a slot's distance from there to get its handle. */
  static long ofRun(Mapping mapping, int sizeClass, int offset) {
    return of(mapping, sizeClass, offset) | (long) (offset / BuddyChunk.UNIT) << OFFSET_BITS;
  }

  /** A handle for memory that no pool owns. It is good for {@link #offset} alone. */
  public static long foreign(int offset) {
    return offset;
  }

  /** Where the memory starts in its region. */
  public static int offset(long handle) {
    return (int) handle & ((1 << OFFSET_BITS) - 1);
  }

  static int runUnit(long handle) {
    return (int) handle >>> OFFSET_BITS;
  }

  static boolean inSameRun(long slot, long other) {
    return (slot ^ other) >>> OFFSET_BITS == 0;
  }

  static int kind(long handle) {
    return (int) (handle >>> 32) & 0xff;
  }

  static boolean isSlot(long handle) {
    return kind(handle) < AREA;
  }

  static int mapping(long handle) {
    return (int) (handle >>> 40);
  }
}
