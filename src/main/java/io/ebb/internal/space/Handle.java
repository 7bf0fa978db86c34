package io.ebb.internal.space;

/**
 * Names a piece of memory in one {@code long}, so that caching it stores no reference for the
 * garbage collector to track, and reads nothing but the cache.
 *
 * <pre>
 *   63       40 39   32 31             22 21      0
 *   | mapping  | kind  | start of the run | offset |
 * </pre>
 *
 * <p>A slot's kind is its size class. A huge buffer has no run, and all of the low 32 bits say
 * where it starts. Mappings count from 1, so every real handle is positive.
 */
public final class Handle {
  /** In place of a handle: the cache has no slot of that class. A new array is full of these. */
  public static final long NOT_CACHED = 0;

  /** In place of a handle: no mapping has room. The caller maps one, with no lock, and retries. */
  public static final long NEEDS_MAPPING = -1;

  /** In place of a handle: the limit has no room. */
  public static final long OVER_LIMIT = -2;

  public static final int BLOCK = 254;
  public static final int HUGE = 255;

  private static final int OFFSET_BITS = 22;
  private static final int RUN_SHIFT = 12;

  private Handle() {}

  public static boolean isReal(long handle) {
    return handle > 0;
  }

  public static long of(int mapping, int kind, int offset) {
    return (long) mapping << 40 | (long) kind << 32 | offset;
  }

  /** The handle of a run's first slot. Add a slot's distance from there to get its handle. */
  public static long ofRun(int mapping, int sizeClass, int offset) {
    return of(mapping, sizeClass, offset) | (long) (offset >>> RUN_SHIFT) << OFFSET_BITS;
  }

  /** A handle for memory that no pool owns. It is good for {@link #offset} alone. */
  public static long foreign(int offset) {
    return offset;
  }

  /** Where the memory starts in its region. */
  public static int offset(long handle) {
    return (int) handle & ((1 << OFFSET_BITS) - 1);
  }

  /** Where a huge buffer starts in its mapping. */
  public static int hugeStart(long handle) {
    return (int) handle;
  }

  /** Where a huge buffer's region starts in its mapping, so that {@link #offset} holds for it. */
  static int regionStart(long handle) {
    return hugeStart(handle) - offset(handle);
  }

  /** Where the run of a slot starts in its region. */
  public static int runOffset(long slot) {
    return (int) slot >>> OFFSET_BITS << RUN_SHIFT;
  }

  public static boolean inSameRun(long slot, long other) {
    return (slot ^ other) >>> OFFSET_BITS == 0;
  }

  public static int kind(long handle) {
    return (int) (handle >>> 32) & 0xff;
  }

  public static boolean isSlot(long handle) {
    return kind(handle) < BLOCK;
  }

  public static int mapping(long handle) {
    return (int) (handle >>> 40);
  }
}
