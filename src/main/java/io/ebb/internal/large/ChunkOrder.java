package io.ebb.internal.large;

import io.ebb.internal.buddy.FirstFit;
import io.ebb.internal.buddy.TightFit;
import io.ebb.internal.space.Invariants;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Buddy chunks from head to tail, and the first of them that has room. So the tail drains.
 *
 * <p>Guarded by its list's lock.
 */
final class ChunkOrder {
  private static final int RESERVED_UNITS = BuddyChunk.MIN_RESERVED / BuddyChunk.UNIT;

  private final FirstFit byBlock = new FirstFit();
  private final FirstFit byRange = new FirstFit();
  private final TightFit byClass = new TightFit();
  private final List<@Nullable BuddyChunk> chunks = new ArrayList<>();
  private int takenUnits;

  /** The first chunk with so many free units, which are one buddy block if {@code aligned}. */
  @Nullable BuddyChunk first(int units, boolean aligned) {
    return at((aligned ? byBlock : byRange).first(units));
  }

  /**
   * The first chunk whose range for so many units is about the shortest there is. Cutting the first
   * range that fits instead would keep 1.32 times the live bytes resident, rather than 1.25.
   */
  @Nullable BuddyChunk tightest(int units) {
    long ownClass = TightFit.classOf(units);
    BuddyChunk chunk = at(byClass.first(ownClass));
    // Only in its own class can a range be too short.
    if (chunk != null && chunk.tree.longestRange() < units) {
      chunk = at(byClass.first(ownClass << 1));
    }
    return chunk != null ? chunk : first(units, false);
  }

  long lowestClassFrom(long leastClass) {
    return byClass.lowestFrom(leastClass);
  }

  private @Nullable BuddyChunk at(int position) {
    return position < 0 ? null : chunks.get(position);
  }

  /** The units of all blocks. */
  int takenUnits() {
    return takenUnits;
  }

  /** A position with no chunk. This takes all the Java heap that {@link #put} needs. */
  int vacancy() {
    int position = chunks.indexOf(null);
    if (position < 0) {
      position = chunks.size();
      chunks.add(null);
    }
    hide(position);
    return position;
  }

  void put(int vacancy, BuddyChunk chunk) {
    chunk.position = vacancy;
    chunks.set(vacancy, chunk);
    changed(chunk);
  }

  void remove(BuddyChunk chunk) {
    count(chunk, 0);
    chunks.set(chunk.position, null);
    hide(chunk.position);
  }

  void changed(BuddyChunk chunk) {
    count(chunk, chunk.units() - chunk.tree.freeUnits());
    if (chunk.withdrawn) {
      hide(chunk.position);
    } else {
      int shortBlock = chunk.hasShortBlock(RESERVED_UNITS) ? RESERVED_UNITS : 0;
      byBlock.set(chunk.position, Math.max(shortBlock, chunk.tree.largestFree()));
      byRange.set(chunk.position, chunk.tree.longestRange());
      byClass.set(chunk.position, chunk.tree.rangeClasses());
    }
  }

  private void count(BuddyChunk chunk, int units) {
    takenUnits += units - chunk.countedUnits;
    chunk.countedUnits = units;
  }

  private void hide(int position) {
    byBlock.set(position, 0);
    byRange.set(position, 0);
    byClass.set(position, 0);
  }

  List<BuddyChunk> tailFirst() {
    List<BuddyChunk> tailFirst = new ArrayList<>(chunks.size());
    for (int position = chunks.size() - 1; position >= 0; position--) {
      BuddyChunk chunk = chunks.get(position);
      if (chunk != null) {
        tailFirst.add(chunk);
      }
    }
    return tailFirst;
  }

  void validate() {
    for (BuddyChunk chunk : tailFirst()) {
      chunk.tree.validate();
      Invariants.check(!chunk.withdrawn, "a buddy chunk stayed out of circulation");
      validateFound(byBlock, chunk.tree.largestFree(), chunk);
      validateFound(byRange, chunk.tree.longestRange(), chunk);
    }
  }

  private static void validateFound(FirstFit index, int units, BuddyChunk chunk) {
    int found = units == 0 ? 0 : index.first(units);
    Invariants.check(found >= 0 && found <= chunk.position, "free units can't be found");
  }
}
