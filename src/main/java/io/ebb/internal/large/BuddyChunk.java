package io.ebb.internal.large;

import io.ebb.internal.buddy.BuddyTree;
import io.ebb.internal.page.EmptyPages;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Mapping;
import io.ebb.internal.space.Sweepable;

/**
 * A mapping of 4 MiB, cut into blocks. Blocks are whole pages, so each page has one owner.
 *
 * <p>An array is a little <i>short</i>, and lacks the last unit. With its header it would otherwise
 * spill into another region of G1, and waste all of that. Guarded by the lock of the list that it
 * is in.
 */
final class BuddyChunk implements Sweepable.Piece {
  static final int UNIT = 4096;
  static final int SIZE = BuddyTree.UNITS * UNIT;
  static final int ARRAY_SIZE = SIZE - 64;
  static final int MIN_RESERVED = SIZE / 4;

  final BuddyTree tree = new BuddyTree();

  /** The number of its list. It changes under the locks of both the old list and the new. */
  volatile int list;

  // Its list's order uses these.
  int position;
  int countedUnits;

  boolean withdrawn;

  private final Mapping mapping;
  private final int units;

  private boolean needsSweep = true;

  BuddyChunk(Mapping mapping) {
    this.mapping = mapping;
    this.units = mapping.size() / UNIT;
    if (units < BuddyTree.UNITS) {
      tree.claim(units, BuddyTree.UNITS - units);
    }
  }

  int units() {
    return units;
  }

  boolean isEmpty() {
    return tree.freeUnits() == units;
  }

  /** Whether this chunk is short, and all that it has of its last block of this size is free. */
  boolean hasShortBlock(int blockUnits) {
    int first = BuddyTree.UNITS - blockUnits;
    return units < BuddyTree.UNITS && tree.isFree(first, units - first);
  }

  void free(int first, int count) {
    tree.free(first, count);
    if (!needsSweep) {
      needsSweep = true;
    }
  }

  long handleAt(int first) {
    return Handle.of(mapping.id(), Handle.BLOCK, first * UNIT);
  }

  static int firstUnitOf(long handle) {
    return Handle.offset(handle) / UNIT;
  }

  @Override
  public Mapping mapping() {
    return mapping;
  }

  @Override
  public void reportFree(EmptyPages empty) {
    tree.forEachFree((first, count) -> empty.freeRange((long) first * UNIT, (long) count * UNIT));
  }

  @Override
  public boolean needsSweep() {
    return needsSweep;
  }

  @Override
  public void setNeedsSweep(boolean needsSweep) {
    this.needsSweep = needsSweep;
  }
}
