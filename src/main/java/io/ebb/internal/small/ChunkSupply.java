package io.ebb.internal.small;

import io.ebb.internal.large.BuddyChunks;
import io.ebb.internal.space.ByMapping;
import io.ebb.internal.space.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Makes a pool's bitmap chunks out of buddy blocks, and finds the one that a handle lies in.
 *
 * <p>Any thread may call this.
 */
final class ChunkSupply {
  private static final int STEP = BuddyChunks.MIN_RESERVED;
  private static final int STEPS_PER_MAPPING = BuddyChunks.CHUNK_SIZE / STEP;

  private final BuddyChunks blocks;
  private final int chunkSize;
  private final ByMapping<ArenaChunk> byStep = new ByMapping<>();

  ChunkSupply(BuddyChunks blocks, int pageSize) {
    this.blocks = blocks;
    // At least 64 pages, so that no word of the page map is shared with another lock.
    this.chunkSize = Math.max(STEP, 64 * pageSize);
  }

  int chunkUnits() {
    return chunkSize / ArenaChunk.UNIT;
  }

  ArenaChunk chunkOf(long handle) {
    return byStep.get(stepOf(handle));
  }

  private static int stepOf(long handle) {
    return Handle.mapping(handle) * STEPS_PER_MAPPING + Handle.offset(handle) / STEP;
  }

  /** Call it with no lock held. False if the limit has no room. */
  boolean addRoom() {
    return blocks.addRoomToReserve(chunkSize);
  }

  /** An empty chunk for an arena, or null if no buddy chunk has room. */
  @Nullable ArenaChunk take(int arena) {
    long block = blocks.reserve(chunkSize);
    if (block == Handle.NEEDS_MAPPING) {
      return null;
    }
    int size = blocks.reservedSize(block, chunkSize);
    try {
      ArenaChunk chunk = new ArenaChunk(arena, blocks.mappingOf(block), block, size);
      byStep.set(stepOf(block), chunkSize / STEP, chunk);
      return chunk;
    } catch (OutOfMemoryError e) {
      blocks.free(block, size);
      throw e;
    }
  }

  void putBack(ArenaChunk empty) {
    byStep.set(stepOf(empty.block), chunkSize / STEP, null);
    blocks.free(empty.block, empty.size());
  }
}
