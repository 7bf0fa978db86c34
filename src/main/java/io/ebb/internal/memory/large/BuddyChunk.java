package io.ebb.internal.memory.large;

import io.ebb.internal.memory.buddy.FreeRanges;
import io.ebb.internal.memory.page.EmptyPages;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.memory.space.Mapping;
import io.ebb.internal.memory.space.Sweepable;
import org.jspecify.annotations.Nullable;

/**
 * A span of 4 MiB, cut into blocks. Blocks are whole pages, so each page has one owner.
 *
 * <p>Guarded by the lock of the list that it is in.
 */
final class BuddyChunk implements Sweepable.Piece {
  static final int UNIT = 4096;
  static final int SIZE = FreeRanges.UNITS * UNIT;

  final FreeRanges ranges = new FreeRanges();
  final long span;

  /** Null once the span is free again. It changes under the locks of both lists. */
  volatile @Nullable BlockList list;

  /** Its place in the list. */
  int position;

  boolean withdrawn;

  private final Mapping mapping;
  private boolean needsSweep = true;

  BuddyChunk(Mapping mapping, long span) {
    this.mapping = mapping;
    this.span = span;
  }

  int offsetOf(int unit) {
    return Handle.offset(span) + unit * UNIT;
  }

  int firstUnitOf(long block) {
    return (Handle.offset(block) - Handle.offset(span)) / UNIT;
  }

  long blockAt(int first, int units) {
    return Handle.ofBlock(mapping, offsetOf(first), units);
  }

  @Override
  public Mapping mapping() {
    return mapping;
  }

  @Override
  public void reportFree(EmptyPages empty) {
    ranges.forEachFree((first, count) -> empty.freeRange(offsetOf(first), (long) count * UNIT));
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
