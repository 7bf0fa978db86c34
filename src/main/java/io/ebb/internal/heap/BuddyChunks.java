package io.ebb.internal.heap;

import io.ebb.internal.buddy.BuddyTree;
import io.ebb.internal.buddy.FirstFit;
import io.ebb.internal.release.Sweep;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The buddy chunks of a pool, tried from head to tail so that the tail drains.
 *
 * <p>Any thread may call this. A heap may hold its own lock meanwhile, never the other way round.
 */
final class BuddyChunks {
  private final Mappings mappings;
  private final FirstFit byBlock = new FirstFit();
  private final FirstFit byRange = new FirstFit();
  private final List<@Nullable BuddyChunk> chunks = new ArrayList<>();

  BuddyChunks(Mappings mappings) {
    this.mappings = mappings;
  }

  /** The bytes that a block for {@code size} bytes covers. */
  int blockSize(int size) {
    return (Math.max(size, 1) + mappings.pageSize() - 1) & -mappings.pageSize();
  }

  private int units(int size) {
    return blockSize(size) / BuddyChunk.UNIT;
  }

  /**
   * A block for a buffer, or {@link Handle#NONE} if the limit has no room.
   *
   * @param room how much free space to look for, so that the buffer can grow in place
   */
  synchronized long allocate(int size, int room) {
    int units = units(size);
    int wanted = units(room);
    // A power of two fills a block exactly, and leaves its neighbours fit for the next one.
    int position = wanted > units || Integer.bitCount(units) == 1 ? byBlock.first(wanted) : -1;
    long handle = position >= 0 ? takeBlock(position, units, wanted) : takeRange(units);
    if (handle != Handle.NONE && !mappings.chunkOf(handle).use(Handle.offset(handle), size)) {
      free(handle, size);
      return Handle.NONE;
    }
    return handle;
  }

  /** An aligned block for a heap, which counts the pages as it comes to use them. Or NONE. */
  synchronized long reserve(int size) {
    int units = units(size);
    return takeBlock(byBlock.first(units), units, units);
  }

  private long takeBlock(int position, int units, int room) {
    BuddyChunk chunk = position < 0 ? addChunk() : chunks.get(position);
    return chunk == null ? Handle.NONE : taken(chunk, chunk.tree.allocate(units, room));
  }

  private long takeRange(int units) {
    int position = byRange.first(units);
    BuddyChunk chunk = position < 0 ? addChunk() : chunks.get(position);
    return chunk == null ? Handle.NONE : taken(chunk, chunk.tree.allocateInRange(units));
  }

  private long taken(BuddyChunk chunk, int first) {
    changed(chunk);
    return Handle.of(chunk, Handle.BLOCK, first * BuddyChunk.UNIT);
  }

  private @Nullable BuddyChunk addChunk() {
    // Everything that can run out of Java heap comes before the mapping, so none is orphaned.
    int position = chunks.indexOf(null);
    if (position < 0) {
      position = chunks.size();
      chunks.add(null);
    }
    hide(position);
    BuddyChunk chunk = mappings.map(BuddyChunk.SIZE, BuddyChunk::new);
    if (chunk != null) {
      chunk.position = position;
      chunks.set(position, chunk);
    }
    return chunk;
  }

  synchronized void free(long handle, int size) {
    free(mappings.chunkOf(handle), Handle.offset(handle) / BuddyChunk.UNIT, units(size));
  }

  private void free(BuddyChunk chunk, int first, int units) {
    chunk.tree.free(first, units);
    chunk.needsSweep = true;
    changed(chunk);
  }

  /** Grows or shrinks a block where it is. Shrinking always works. */
  synchronized boolean resize(long handle, int oldSize, int newSize) {
    BuddyChunk chunk = mappings.chunkOf(handle);
    int first = Handle.offset(handle) / BuddyChunk.UNIT;
    int oldUnits = units(oldSize);
    int newUnits = units(newSize);
    if (newUnits < oldUnits) {
      free(chunk, first + newUnits, oldUnits - newUnits);
    } else if (newUnits > oldUnits) {
      if (chunk.withdrawn || !chunk.tree.claim(first + oldUnits, newUnits - oldUnits)) {
        return false;
      }
      if (!chunk.use(Handle.offset(handle), newSize)) {
        chunk.tree.free(first + oldUnits, newUnits - oldUnits);
        return false;
      }
      changed(chunk);
    }
    return true;
  }

  private void changed(BuddyChunk chunk) {
    if (chunk.withdrawn) {
      hide(chunk.position);
    } else {
      byBlock.set(chunk.position, chunk.tree.largestFree());
      byRange.set(chunk.position, chunk.tree.longestRange());
    }
  }

  private void hide(int position) {
    byBlock.set(position, 0);
    byRange.set(position, 0);
  }

  /**
   * Gives back the free blocks that are due. Only one sweep runs at a time.
   *
   * @param dropEmpty whether to let go of the addresses of empty chunks too
   */
  void sweep(Sweep sweep, boolean dropEmpty) {
    for (int position = 0; position < count(); position++) {
      BuddyChunk chunk = withdrawIfDue(position, sweep);
      if (chunk != null) {
        try {
          sweep.giveBack(chunk.region());
        } finally {
          putBack(chunk, sweep);
        }
      }
      if (dropEmpty) {
        dropIfEmpty(position, sweep);
      }
    }
  }

  private synchronized int count() {
    return chunks.size();
  }

  private synchronized @Nullable BuddyChunk withdrawIfDue(int position, Sweep sweep) {
    BuddyChunk chunk = chunks.get(position);
    if (chunk == null || !chunk.needsSweep || !(mappings.isPaged() || chunk.tree.isEmpty())) {
      return null;
    }
    sweep.begin(chunk.pages());
    chunk.tree.forEachFree(
        (first, units) ->
            sweep.freeRange((long) first * BuddyChunk.UNIT, (long) units * BuddyChunk.UNIT));
    if (!mappings.isPaged()) {
      if (!sweep.hasWaitingPages()) {
        dropIfEmpty(position, sweep);
      }
      return null;
    }
    chunk.needsSweep = sweep.hasWaitingPages();
    if (!sweep.hasDuePages()) {
      return null;
    }
    // Take the chunk out first: an allocation between the count and madvise would lose its bytes.
    chunk.withdrawn = true;
    changed(chunk);
    return chunk;
  }

  private synchronized void putBack(BuddyChunk chunk, Sweep sweep) {
    chunk.commit(sweep);
    chunk.needsSweep |= sweep.hasWaitingPages();
    chunk.withdrawn = false;
    changed(chunk);
  }

  private synchronized void dropIfEmpty(int position, Sweep sweep) {
    BuddyChunk chunk = chunks.get(position);
    if (chunk != null && chunk.tree.isEmpty()) {
      chunks.set(position, null);
      hide(position);
      mappings.drop(chunk, sweep);
    }
  }

  /** The bytes in blocks: those of large buffers and of the heaps' chunks. */
  synchronized long allocatedBytes() {
    long units = 0;
    for (BuddyChunk chunk : chunks) {
      units += chunk == null ? 0 : BuddyTree.UNITS - chunk.tree.freeUnits();
    }
    return units * BuddyChunk.UNIT;
  }

  synchronized void validate() {
    for (BuddyChunk chunk : chunks) {
      if (chunk != null) {
        chunk.tree.validate();
        Invariants.check(!chunk.withdrawn, "a buddy chunk stayed out of circulation");
        validateFound(byBlock, chunk.tree.largestFree(), chunk);
        validateFound(byRange, chunk.tree.longestRange(), chunk);
      }
    }
  }

  private static void validateFound(FirstFit index, int units, BuddyChunk chunk) {
    int found = units == 0 ? 0 : index.first(units);
    Invariants.check(found >= 0 && found <= chunk.position, "free units can't be found");
  }
}
