package io.ebb.internal.memory.bitmap;

import org.jspecify.annotations.Nullable;

/**
 * A row of units, cut into areas of any length at any power-of-two alignment.
 *
 * <pre>
 * areas        [ a ][   b    ]      [c]
 * allocation    1  1  1  1  1  0  0  1  0
 * boundary      1  0  1  0  0  1  0  1  1
 * </pre>
 *
 * <p>The allocation map is the truth. The boundary map has a bit at the first unit of each area and
 * at the unit after its last, so a free needs only the offset. All metadata has a fixed size.
 *
 * <p>A subclass attaches the memory. Not thread-safe: the caller locks.
 */
public class BitmapChunk {
  // Keeps the sum of an offset and an alignment within an int.
  private static final int MAX_UNITS = 1 << 29;

  /** Receives ranges of units. */
  public interface FreeAreas {
    void accept(int first, int units);
  }

  final AllocationMap map;

  // The chunk's place in ChunkSlots, which alone uses these fields.
  @Nullable ChunkRing ring;
  BitmapChunk previousInRing = this;
  BitmapChunk nextInRing = this;
  boolean passedOver;

  private final int units;
  private final Bitmap boundaries;
  private int freeUnits;

  /** Makes an empty chunk with one block of hints for every {@code blockUnits}. */
  public BitmapChunk(int units, int blockUnits) {
    if (units <= 0 || units > MAX_UNITS) {
      throw new IllegalArgumentException("units: " + units + " (expected: 1 to " + MAX_UNITS + ")");
    }
    if (blockUnits <= 0 || blockUnits % Long.SIZE != 0) {
      throw new IllegalArgumentException(
          "blockUnits: " + blockUnits + " (expected: a positive multiple of 64)");
    }
    this.units = units;
    freeUnits = units;
    map = new AllocationMap(units, blockUnits);
    boundaries = new Bitmap(units + 1);
  }

  public final int units() {
    return units;
  }

  public final int freeUnits() {
    return freeUnits;
  }

  public final boolean isEmpty() {
    return freeUnits == units;
  }

  /**
   * Allocates an area and returns its first unit, or -1.
   *
   * <p>At alignment 1 this is an exact first fit. Otherwise the search skips each block, or the
   * whole chunk, whose longest run cannot hold the request, even if a shorter run there could.
   */
  public final int allocate(int units, int alignment) {
    checkRequest(units, alignment);
    int first = map.find(units, alignment);
    if (first >= 0) {
      take(first, first + units);
      boundaries.set(first);
    }
    return first;
  }

  /** Frees the area that starts at this unit, and returns its units. */
  public final int free(int first) {
    int size = sizeOf(first);
    vacate(first, first + size);
    if (first == 0 || !map.allocated.get(first - 1)) {
      boundaries.clear(first);
    }
    return size;
  }

  /** Returns the units of the area that starts at this unit. */
  public final int sizeOf(int first) {
    if (first < 0 || first >= units || !map.allocated.get(first) || !boundaries.get(first)) {
      throw new IllegalArgumentException("No area starts at unit " + first + " of " + units);
    }
    return boundaries.nextSet(first + 1, units) - first;
  }

  /** Reports each maximal free range, in order. */
  public final void forEachFree(FreeAreas ranges) {
    int first = map.allocated.nextClear(0, units);
    while (first < units) {
      int end = map.allocated.nextSet(first, units);
      ranges.accept(first, end - first);
      first = map.allocated.nextClear(end, units);
    }
  }

  /** Throws {@link IllegalStateException} if the maps, the hints or the count disagree. */
  public final void validate() {
    int taken = 0;
    boolean before = false;
    for (int unit = 0; unit <= units; unit++) {
      boolean here = unit < units && map.allocated.get(unit);
      // Between two taken units there may be a boundary or none.
      if (!(before && here) && boundaries.get(unit) != (before || here)) {
        throw new IllegalStateException("The two maps disagree at unit " + unit);
      }
      taken += here ? 1 : 0;
      before = here;
    }
    if (units - taken != freeUnits) {
      throw new IllegalStateException((units - taken) + " units are free, not " + freeUnits);
    }
    map.validate();
  }

  static void checkRequest(int units, int alignment) {
    if (units <= 0) {
      throw new IllegalArgumentException("units: " + units + " (expected: > 0)");
    }
    if (alignment <= 0 || Integer.bitCount(alignment) != 1) {
      throw new IllegalArgumentException("alignment: " + alignment + " (expected: a power of two)");
    }
  }

  private void take(int first, int end) {
    map.take(first, end);
    freeUnits -= end - first;
    boundaries.set(end);
  }

  private void vacate(int first, int end) {
    map.free(first, end);
    freeUnits += end - first;
    if (end == units || !map.allocated.get(end)) {
      boundaries.clear(end);
    }
  }
}
