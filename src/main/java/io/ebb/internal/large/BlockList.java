package io.ebb.internal.large;

import static io.ebb.internal.large.BuddyChunk.UNIT;
import static io.ebb.internal.large.BuddyChunk.firstUnitOf;

import io.ebb.internal.buddy.BuddyTree;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.space.ByMapping;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Sweepable;
import java.util.List;

/**
 * The buddy chunks that one arena takes its blocks from, with a shelf in front of them.
 *
 * <p>The shelf, and the slack that its blocks give their buffers, are only put-off frees. To
 * <b>settle</b> is to carry those out. That comes before a new block makes a page resident, and
 * before each sweep.
 *
 * <p>The caller holds the lock, which also guards the chunks' pages outside bitmap chunks.
 */
public final class BlockList implements Sweepable<BuddyChunk> {
  /** Slack costs a share of what is live. Up to here, that is about 20 MiB at most. */
  private static final int MOST_UNITS_WITH_SLACK = (128 << 20) / UNIT;

  final int number;

  /**
   * Whether, since the last pass, it needed a chunk after losing one. Others then leave it alone,
   * or busy loops would pass chunks to and fro. Read without the lock.
   */
  volatile boolean inDemand;

  private final ShortLock lock = ShortLock.padded();
  private final Shelf shelf = new Shelf();
  private final ChunkOrder order = new ChunkOrder();
  private final ByMapping<BuddyChunk> byMapping;
  private boolean lostAChunk;

  BlockList(int number, ByMapping<BuddyChunk> byMapping) {
    this.number = number;
    this.byMapping = byMapping;
  }

  /** A block from the shelf, or {@link Handle#NOT_CACHED}. Its pages are counted already. */
  long reuse(int units) {
    int place = shelf.find(units, order.takenUnits() <= MOST_UNITS_WITH_SLACK ? units / 2 : 0);
    if (place < 0) {
      return Handle.NOT_CACHED;
    }
    int slack = shelf.unitsAt(place) - units;
    long handle = shelf.remove(place);
    if (slack > 0) {
      chunkOf(handle).setSlack(firstUnitOf(handle) + units, slack);
      shelf.addSlack(slack);
    }
    return handle;
  }

  /**
   * A block from a tree, {@link Handle#OVER_LIMIT} or {@link Handle#NEEDS_MAPPING}.
   *
   * @param room the size of the buddy block to look for first, or 0 for any range that fits
   */
  long carve(int units, int room) {
    if (room > units) {
      emptyShelf(); // The room that the last growing buffer left is the warmest.
    }
    BuddyChunk chunk = room > 0 ? order.first(room, true) : null;
    int first;
    if (chunk != null) {
      first = chunk.tree.allocate(units, room);
    } else if ((chunk = order.tightest(units)) != null) {
      first = chunk.tree.allocateInRange(units);
    } else {
      return settle() ? carve(units, room) : Handle.NEEDS_MAPPING;
    }
    boolean retry = !isSettled() && !chunk.mapping().isResident(first * UNIT, units * UNIT);
    if (retry || !chunk.mapping().use(first * UNIT, units * UNIT)) {
      free(chunk, first, units);
      return settle() ? carve(units, room) : Handle.OVER_LIMIT;
    }
    order.changed(chunk);
    return chunk.handleAt(first);
  }

  /** A buddy block whose pages aren't counted yet, or {@link Handle#NEEDS_MAPPING}. */
  long reserve(int units) {
    BuddyChunk chunk = order.first(units, true);
    if (chunk == null) {
      return settle() ? reserve(units) : Handle.NEEDS_MAPPING;
    }
    int first = chunk.tree.allocate(units, units);
    if (first < 0) {
      first = BuddyTree.UNITS - units;
      chunk.tree.claim(first, chunk.units() - first);
    }
    order.changed(chunk);
    return chunk.handleAt(first);
  }

  /** Takes back the block of a buffer. */
  void shelve(BuddyChunk chunk, long handle, int units) {
    int blockUnits = units + takeSlack(chunk, firstUnitOf(handle) + units);
    if (!shelf.wantsAnother()) {
      free(chunk, firstUnitOf(handle), blockUnits);
      return;
    }
    while (!shelf.hasRoomFor(blockUnits)) {
      unshelve(shelf.victim());
    }
    shelf.put(handle, blockUnits);
  }

  private int takeSlack(BuddyChunk chunk, int end) {
    int slack = chunk.takeSlack(end);
    shelf.addSlack(-slack);
    return slack;
  }

  private void unshelve(int place) {
    int units = shelf.unitsAt(place);
    long handle = shelf.remove(place);
    free(chunkOf(handle), firstUnitOf(handle), units);
  }

  void free(BuddyChunk chunk, int first, int units) {
    chunk.free(first, units);
    order.changed(chunk);
  }

  /** Grows or shrinks a block where it is. Shrinking always works. */
  boolean resize(BuddyChunk chunk, int first, int oldUnits, int newUnits) {
    int end = first + oldUnits + takeSlack(chunk, first + oldUnits);
    int keptEnd = first + Math.min(oldUnits, newUnits);
    if (keptEnd < end) {
      free(chunk, keptEnd, end - keptEnd);
    }
    return newUnits <= oldUnits || grow(chunk, keptEnd, newUnits - oldUnits);
  }

  private boolean grow(BuddyChunk chunk, int end, int units) {
    if (!chunk.tree.isFree(end, units)) {
      emptyShelf();
    }
    if (chunk.withdrawn
        || !chunk.tree.isFree(end, units)
        || !chunk.mapping().use(end * UNIT, units * UNIT)) {
      return false;
    }
    chunk.tree.claim(end, units);
    order.changed(chunk);
    return true;
  }

  private boolean isSettled() {
    return shelf.isEmpty() && shelf.slack() == 0;
  }

  /** False if there was nothing to do. */
  private boolean settle() {
    if (isSettled()) {
      return false;
    }
    emptyShelf();
    if (shelf.slack() > 0) {
      order.freeSlack();
      shelf.addSlack(-shelf.slack());
    }
    return true;
  }

  private void emptyShelf() {
    while (!shelf.isEmpty()) {
      unshelve(0);
    }
  }

  private BuddyChunk chunkOf(long handle) {
    return byMapping.get(Handle.mapping(handle));
  }

  /** Adds a new chunk, or fails and keeps no trace of it. */
  void add(BuddyChunk chunk) {
    int vacancy = order.vacancy();
    byMapping.set(chunk.mapping().id(), 1, chunk);
    enter(vacancy, chunk);
  }

  /** Takes over a chunk with room, live blocks and all. The caller holds the other's lock too. */
  boolean adoptFrom(BlockList other, int units, boolean aligned) {
    other.settle(); // No shelf may name a chunk of another list.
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
    shelf.startPass();
    lostAChunk = false;
    inDemand = false;
  }

  @Override
  public ShortLock lock() {
    return lock;
  }

  @Override
  public List<BuddyChunk> pieces() {
    settle();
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
    settle();
    return (long) order.takenUnits() * UNIT;
  }

  void validate() {
    settle();
    order.validate();
  }
}
