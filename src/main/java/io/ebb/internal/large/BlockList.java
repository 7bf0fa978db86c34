package io.ebb.internal.large;

import static io.ebb.internal.large.BuddyChunk.UNIT;

import io.ebb.internal.buddy.BuddyTree;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.space.ByMapping;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Sweepable;
import java.util.List;

/**
 * The buddy chunks that one arena takes its blocks from.
 *
 * <p>The caller holds the lock, which also guards the chunks' pages outside bitmap chunks.
 */
public final class BlockList implements Sweepable<BuddyChunk> {
  final int number;

  /**
   * Whether, since the last pass, it needed a chunk after losing one. Others then leave it alone,
   * or busy loops would pass chunks to and fro. Read without the lock.
   */
  volatile boolean inDemand;

  private final ShortLock lock = ShortLock.padded();

  private final ChunkOrder order = new ChunkOrder();
  private final ByMapping<BuddyChunk> byMapping;
  private boolean lostAChunk;

  BlockList(int number, ByMapping<BuddyChunk> byMapping) {
    this.number = number;
    this.byMapping = byMapping;
  }

  /**
   * A block, {@link Handle#OVER_LIMIT} or {@link Handle#NEEDS_MAPPING}.
   *
   * @param room the size of the buddy block to look for first, or 0 for any range that fits
   * @param residentOnly whether to answer {@link Handle#NEEDS_MAPPING} rather than use a new page
   */
  long carve(int units, int room, boolean residentOnly) {
    BuddyChunk chunk = room > 0 ? order.first(room, true) : null;
    int first;
    if (chunk != null) {
      first = chunk.tree.allocate(units, room);
    } else if ((chunk = order.tightest(units)) != null) {
      first = chunk.tree.allocateInRange(units);
    } else {
      return Handle.NEEDS_MAPPING;
    }
    if (residentOnly && !chunk.mapping().isResident(first * UNIT, units * UNIT)) {
      free(chunk, first, units);
      return Handle.NEEDS_MAPPING;
    }
    if (!chunk.mapping().use(first * UNIT, units * UNIT)) {
      free(chunk, first, units);
      return Handle.OVER_LIMIT;
    }
    order.changed(chunk);
    return chunk.handleAt(first);
  }

  /** The class of its shortest free range from a class on, or 0. A hint, which needs no lock. */
  long lowestClassFrom(long leastClass) {
    return order.lowestClassFrom(leastClass);
  }

  /** A buddy block whose pages aren't counted yet, or {@link Handle#NEEDS_MAPPING}. */
  long reserve(int units) {
    BuddyChunk chunk = order.first(units, true);
    if (chunk == null) {
      return Handle.NEEDS_MAPPING;
    }
    int first = chunk.tree.allocate(units, units);
    if (first < 0) {
      first = BuddyTree.UNITS - units;
      chunk.tree.claim(first, chunk.units() - first);
    }
    order.changed(chunk);
    return chunk.handleAt(first);
  }

  void free(BuddyChunk chunk, int first, int units) {
    chunk.free(first, units);
    order.changed(chunk);
  }

  /** Grows or shrinks a block where it is. Shrinking always works. */
  boolean resize(BuddyChunk chunk, int first, int oldUnits, int newUnits) {
    if (newUnits < oldUnits) {
      free(chunk, first + newUnits, oldUnits - newUnits);
    }
    return newUnits <= oldUnits || grow(chunk, first + oldUnits, newUnits - oldUnits);
  }

  private boolean grow(BuddyChunk chunk, int end, int units) {
    if (chunk.withdrawn
        || !chunk.tree.isFree(end, units)
        || !chunk.mapping().use(end * UNIT, units * UNIT)) {
      return false;
    }
    chunk.tree.claim(end, units);
    order.changed(chunk);
    return true;
  }

  /** Adds a new chunk, or fails and keeps no trace of it. */
  void add(BuddyChunk chunk) {
    int vacancy = order.vacancy();
    byMapping.set(chunk.mapping().id(), 1, chunk);
    enter(vacancy, chunk);
  }

  /** Takes over a chunk with room, live blocks and all. The caller holds the other's lock too. */
  boolean adoptFrom(BlockList other, int units, boolean aligned) {
    BuddyChunk chunk = other.order.first(units, aligned);
    if (chunk == null) {
      return false;
    }
    int vacancy = order.vacancy();
    other.order.remove(chunk);
    other.lostAChunk = true;
    enter(vacancy, chunk);
    return true;
  }

  private void enter(int vacancy, BuddyChunk chunk) {
    chunk.list = number;
    order.put(vacancy, chunk);
    inDemand = lostAChunk;
  }

  /** Forgets how busy it was before the last pass. */
  void startPass() {
    lostAChunk = false;
    inDemand = false;
  }

  @Override
  public ShortLock lock() {
    return lock;
  }

  @Override
  public List<BuddyChunk> pieces() {
    return order.tailFirst();
  }

  @Override
  public boolean owns(BuddyChunk chunk) {
    return chunk.list == number;
  }

  @Override
  public void setWithdrawn(BuddyChunk chunk, boolean withdrawn) {
    chunk.withdrawn = withdrawn;
    order.changed(chunk);
  }

  @Override
  public boolean isEmptyMapping(BuddyChunk chunk) {
    return chunk.isEmpty();
  }

  @Override
  public void remove(BuddyChunk chunk) {
    order.remove(chunk);
    byMapping.set(chunk.mapping().id(), 1, null);
  }

  long allocatedBytes() {
    return (long) order.takenUnits() * UNIT;
  }

  void validate() {
    order.validate();
  }
}
