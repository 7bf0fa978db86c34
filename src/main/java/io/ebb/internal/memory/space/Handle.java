package io.ebb.internal.memory.space;

/**
 * Names a piece of memory in one {@code long}, so that caching it stores no reference for the
 * garbage collector to track, and reads nothing but the cache.
 *
 * <pre>
 *   63       44 43    32 31      0
 *   | mapping  |  kind  | offset |
 * </pre>
 *
 * <p>A slot's kind is its size class, and a block's tells its length. Mappings count from 1, so
 * every real handle is positive. Memory that lies in no mapping has its bare offset as its handle.
 */
public final class Handle {
  /** In place of a handle: the cache has no slot of that class. A new array is full of these. */
  public static final long NOT_CACHED = 0;

  /** In place of a handle: no chunk has room. The caller adds one, with no lock, and retries. */
  public static final long NEEDS_CHUNK = -1;

  /** In place of a handle: the limit has no room. */
  public static final long OVER_LIMIT = -2;

  private static final int SPAN = 128;
  private static final int KIND_SHIFT = 32;
  private static final int MAPPING_SHIFT = 44;

  private Handle() {}

  public static boolean isReal(long handle) {
    return handle > 0;
  }

  public static long ofSlot(Mapping mapping, int offset, int sizeClass) {
    return of(mapping, offset, sizeClass);
  }

  public static long ofBlock(Mapping mapping, int offset, int units) {
    return of(mapping, offset, SPAN + units);
  }

  static long ofSpan(Mapping mapping, int offset) {
    return of(mapping, offset, SPAN);
  }

  private static long of(Mapping mapping, int offset, int kind) {
    return (long) mapping.id << MAPPING_SHIFT | (long) kind << KIND_SHIFT | offset;
  }

  /** Where the memory starts in its region. */
  public static int offset(long handle) {
    return (int) handle;
  }

  public static boolean isSlot(long handle) {
    return kind(handle) < SPAN;
  }

  public static boolean isBlock(long handle) {
    return kind(handle) > SPAN;
  }

  public static int sizeClass(long slot) {
    return kind(slot);
  }

  public static int units(long block) {
    return kind(block) - SPAN;
  }

  private static int kind(long handle) {
    return (int) (handle >>> KIND_SHIFT) & ((1 << (MAPPING_SHIFT - KIND_SHIFT)) - 1);
  }

  static int mapping(long handle) {
    return (int) (handle >>> MAPPING_SHIFT);
  }
}
