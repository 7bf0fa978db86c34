package io.ebb.internal.memory.large;

import static io.ebb.internal.memory.large.BuddyChunk.UNIT;

import io.ebb.internal.memory.buddy.FreeRanges;
import io.ebb.internal.memory.buddy.TightFit;
import io.ebb.internal.memory.space.AddressSpace;
import io.ebb.internal.memory.space.ChunkOwner;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.memory.space.Invariants;
import io.ebb.internal.memory.space.Owners;
import io.ebb.internal.memory.space.Sweepable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Buddy chunks under one lock, from head to tail. Among chunks that fit equally well the first is
 * used, so the tail drains.
 *
 * <p>The caller holds the lock, which also guards the chunks' pages outside bitmap chunks.
 */
public final class BlockList extends ChunkOwner<BlockList> implements Sweepable<BuddyChunk> {
  /** How often its arena has found the shared list locked since the last sweep. Only a hint. */
  int collisions;

  private final AddressSpace space;

  /** Whether its blocks are bitmap chunks, which must be aligned and count their own pages. */
  private final boolean reserves;

  private final List<@Nullable BuddyChunk> chunks = new ArrayList<>();
  private final TightFit index = new TightFit();
  private int chunkCount;
  private long freeUnits;

  /** One empty chunk stays until the next sweep, or a lone block would fetch one each time. */
  private @Nullable BuddyChunk spare;

  BlockList(Owners<BlockList> peers, AddressSpace space, boolean reserves) {
    super(peers);
    this.space = space;
    this.reserves = reserves;
  }

  /**
   * A block, {@link Handle#OVER_LIMIT} or {@link Handle#NEEDS_CHUNK}.
   *
   * @param room how many free units to look for first, so that the block can grow in place
   */
  long carve(int units, int room) {
    BuddyChunk chunk = room > units ? chunkFor(room, false) : null;
    chunk = chunk != null ? chunk : chunkFor(units, reserves);
    if (chunk == null) {
      return Handle.NEEDS_CHUNK;
    }
    // A power of two fills a buddy block exactly, and leaves its neighbours fit for the next one.
    int first = room > units || Integer.bitCount(units) == 1 ? chunk.ranges.firstBlock(room) : -1;
    first = first >= 0 ? first : chunk.ranges.tightestRange(units);
    return take(chunk, first, units) ? chunk.blockAt(first, units) : Handle.OVER_LIMIT;
  }

  /**
   * The first chunk whose range for so many units is about the shortest there is. Cutting the first
   * range that fits instead would keep 1.32 times the live bytes resident, rather than 1.25.
   */
  private @Nullable BuddyChunk chunkFor(int units, boolean aligned) {
    BuddyChunk chunk = at(index.first(TightFit.classOf(units)));
    if (chunk == null
        || (aligned ? chunk.ranges.firstBlock(units) : chunk.ranges.tightestRange(units)) >= 0) {
      return chunk;
    }
    // A range of the next class is long enough, and one of twice the length has an aligned block.
    return at(index.first(TightFit.classOf(units) << (aligned ? TightFit.PER_DOUBLING : 1)));
  }

  private @Nullable BuddyChunk at(int position) {
    return position < 0 ? null : chunks.get(position);
  }

  private boolean take(BuddyChunk chunk, int first, int units) {
    if (!reserves && !chunk.mapping().use(chunk.offsetOf(first), units * UNIT)) {
      return false;
    }
    chunk.ranges.take(first, units);
    freeUnits -= units;
    changed(chunk);
    return true;
  }

  void free(BuddyChunk chunk, int first, int units) {
    chunk.ranges.free(first, units);
    chunk.setNeedsSweep(true);
    freeUnits += units;
    changed(chunk);
    if (chunk.ranges.isEmpty() && chunk != spare) {
      BuddyChunk older = spare;
      spare = chunk;
      returnIfEmpty(older);
    }
    offerSpareRoom(this);
  }

  /** Grows a block where it is, if its neighbour is free and the limit has room. */
  boolean grow(BuddyChunk chunk, int end, int units) {
    return !chunk.withdrawn
        && chunk.ranges.isFree(end, units)
        // The chunk may have been adopted by the list that counts no pages itself.
        && chunk.mapping().use(chunk.offsetOf(end), units * UNIT)
        && take(chunk, end, units);
  }

  private void changed(BuddyChunk chunk) {
    index.set(chunk.position, chunk.withdrawn ? 0 : chunk.ranges.rangeClasses());
  }

  /** Adds a new chunk, or runs out of Java heap and keeps no trace of it. */
  void add(BuddyChunk chunk) {
    enter(vacancy(), chunk);
    chunk.mapping().setChunk(chunk.offsetOf(0), BuddyChunk.SIZE, chunk);
  }

  /** A position with no chunk. This takes all the Java heap that {@link #enter} needs. */
  private int vacancy() {
    if (chunkCount == chunks.size()) {
      index.set(chunkCount, 0);
      chunks.add(null);
      return chunkCount;
    }
    return chunks.indexOf(null);
  }

  private void enter(int vacancy, BuddyChunk chunk) {
    chunks.set(vacancy, chunk);
    chunkCount++;
    freeUnits += chunk.ranges.freeUnits();
    chunk.position = vacancy;
    chunk.list = this;
    changed(chunk);
  }

  private void remove(BuddyChunk chunk) {
    chunks.set(chunk.position, null);
    chunkCount--;
    freeUnits -= chunk.ranges.freeUnits();
    index.set(chunk.position, 0);
    spare = spare == chunk ? null : spare;
  }

  private void returnIfEmpty(@Nullable BuddyChunk chunk) {
    if (chunk != null && chunk.ranges.isEmpty() && !chunk.withdrawn) {
      remove(chunk);
      chunk.list = null;
      chunk.mapping().setChunk(chunk.offsetOf(0), BuddyChunk.SIZE, null);
      space.free(chunk.span);
    }
  }

  /** With less to spare, busy loops would pass their chunks to and fro. */
  @Override
  protected boolean hasRoomToSpare() {
    long usedUnits = (long) chunkCount * FreeRanges.UNITS - freeUnits;
    return freeUnits > Math.max(FreeRanges.UNITS, collisions > 0 ? usedUnits / 2 : 0);
  }

  @Override
  protected boolean takeChunkFrom(BlockList donor, int units) {
    BuddyChunk chunk = donor.chunkFor(units, reserves);
    if (chunk != null) {
      int vacancy = vacancy();
      donor.remove(chunk);
      enter(vacancy, chunk);
    }
    return chunk != null;
  }

  @Override
  public List<BuddyChunk> pieces() {
    collisions = 0;
    List<BuddyChunk> tailFirst = new ArrayList<>(chunkCount);
    for (int position = chunks.size() - 1; position >= 0; position--) {
      returnIfEmpty(chunks.get(position));
      BuddyChunk chunk = chunks.get(position);
      if (chunk != null) {
        tailFirst.add(chunk);
      }
    }
    return tailFirst;
  }

  @Override
  public boolean owns(BuddyChunk chunk) {
    return chunk.list == this;
  }

  @Override
  public void setWithdrawn(BuddyChunk chunk, boolean withdrawn) {
    chunk.withdrawn = withdrawn;
    changed(chunk);
    returnIfEmpty(chunk);
  }

  long freeBytes() {
    return freeUnits * UNIT;
  }

  long chunkBytes() {
    return (long) chunkCount * BuddyChunk.SIZE;
  }

  void validate() {
    long counted = 0;
    for (BuddyChunk chunk : chunks) {
      if (chunk != null) {
        chunk.ranges.validate();
        counted += chunk.ranges.freeUnits();
        Invariants.check(owns(chunk), "a buddy chunk doesn't know its list");
        Invariants.check(!chunk.withdrawn, "a buddy chunk stayed out of circulation");
        long classes = chunk.ranges.rangeClasses();
        int found = classes == 0 ? 0 : index.first(Long.highestOneBit(classes));
        Invariants.check(found >= 0 && found <= chunk.position, "free units can't be found");
      }
    }
    Invariants.check(counted == freeUnits, "a list miscounts its free units");
  }
}
