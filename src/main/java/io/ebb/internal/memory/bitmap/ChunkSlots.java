package io.ebb.internal.memory.bitmap;

import org.jspecify.annotations.Nullable;

/**
 * Bitmap chunks in slots by free space, so that the fullest fills up and the emptiest drains.
 *
 * <p>There are two slots for each doubling of free units. Within a slot, chunks are grouped in the
 * same way by their longest free run, so a search never visits those whose runs are far too short.
 * A group whose runs are near the request may hold any number of chunks that miss it by a little or
 * by alignment. A search there tries each chunk that changed, but only a few of the rest, in turn.
 * So it may overlook a tight fit among many near misses, and never a run of half as much again as
 * the request and its alignment.
 *
 * <p>A chunk is in at most one {@code ChunkSlots}. Not thread-safe: the caller locks.
 */
public final class ChunkSlots<C extends BitmapChunk> {
  // By slot and then by class of the longest run.
  private final ChunkRing[][] rings = new ChunkRing[Long.SIZE][];
  // A bit for each slot that holds a chunk, and in each slot for each ring that does.
  private long slotsInUse;
  private final long[] ringsInUse = new long[Long.SIZE];

  private int rowsBuilt;

  /** Takes now all the Java heap that chunks of this size will need, so that no free has to. */
  public void prepareFor(int units) {
    for (; rowsBuilt <= classOf(units); rowsBuilt++) {
      // No run is longer than the free space.
      ChunkRing[] row = new ChunkRing[rowsBuilt + 1];
      for (int runClass = 0; runClass < row.length; runClass++) {
        row[runClass] = new ChunkRing(rowsBuilt, runClass);
      }
      rings[rowsBuilt] = row;
    }
  }

  public void add(C chunk) {
    if (chunk.ring != null) {
      throw new IllegalArgumentException("The chunk is in a slot already; remove it first");
    }
    prepareFor(chunk.units());
    link(chunk);
  }

  private void link(C chunk) {
    ChunkRing ring = ringFor(chunk);
    ring.addFirst(chunk);
    ringsInUse[ring.slot] |= 1L << ring.runClass;
    slotsInUse |= 1L << ring.slot;
  }

  public void remove(C chunk) {
    ChunkRing ring = chunk.ring;
    if (ring == null || rings[ring.slot] == null || rings[ring.slot][ring.runClass] != ring) {
      throw new IllegalArgumentException("The chunk is not in these slots; add it first");
    }
    ring.remove(chunk);
    if (ring.isEmpty()) {
      ringsInUse[ring.slot] &= ~(1L << ring.runClass);
      if (ringsInUse[ring.slot] == 0) {
        slotsInUse &= ~(1L << ring.slot);
      }
    }
  }

  /** Moves a chunk to where it belongs. Call this after each change to its free space. */
  public void update(C chunk) {
    remove(chunk);
    link(chunk);
  }

  /** Returns a chunk from the fullest slot in which the request is certain to succeed. */
  @SuppressWarnings("unchecked") // Only add() puts chunks into rings.
  public @Nullable C find(int units, int alignment) {
    BitmapChunk.checkRequest(units, alignment);
    long largeEnough = -1L << classOf(units);
    for (long slots = slotsInUse & largeEnough; slots != 0; slots &= slots - 1) {
      int slot = Long.numberOfTrailingZeros(slots);
      for (long runs = ringsInUse[slot] & largeEnough; runs != 0; runs &= runs - 1) {
        BitmapChunk chunk = rings[slot][Long.numberOfTrailingZeros(runs)].find(units, alignment);
        if (chunk != null) {
          return (C) chunk;
        }
      }
    }
    return null;
  }

  /** Numbers the ranges that start at 0, 1, 2, 3, 4, 6, 8, 12, 16, 24 and so on. */
  static int classOf(int units) {
    if (units < 2) {
      return units;
    }
    int log = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(units);
    return 2 * log + ((units >>> (log - 1)) & 1);
  }

  private ChunkRing ringFor(BitmapChunk chunk) {
    return rings[classOf(chunk.freeUnits())][classOf(chunk.map.hint.longest)];
  }
}
