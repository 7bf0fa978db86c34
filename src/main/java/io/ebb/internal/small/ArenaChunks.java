package io.ebb.internal.small;

import io.ebb.internal.bitmap.ChunkSlots;
import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.space.Handle;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bitmap chunks of one arena. It takes them from the supply, and returns the empty ones.
 *
 * <p>Guarded by the arena's lock.
 */
final class ArenaChunks {
  private static final OutOfLine<ArenaChunks, ChunkSupply> ADD =
      new OutOfLine<>((chunks, supply, x, y) -> chunks.addChunkFrom(supply));

  private final int arena;
  private final ChunkSupply supply;
  private final int pageUnits;
  private final ArrayList<ArenaChunk> all = new ArrayList<>();

  /** Every chunk that isn't withdrawn. */
  private final ChunkSlots<ArenaChunk> slots = new ChunkSlots<>();

  /** One empty chunk stays until the next sweep, or a lone run would fetch one each time. */
  private @Nullable ArenaChunk spare;

  ArenaChunks(int arena, ChunkSupply supply, int pageSize) {
    this.arena = arena;
    this.supply = supply;
    this.pageUnits = ArenaChunk.unitsFor(pageSize);
  }

  List<ArenaChunk> all() {
    return all;
  }

  /**
   * An area that starts on a page, whose pages aren't counted yet, or {@link Handle#NEEDS_MAPPING}.
   */
  long reserve(int size) {
    int units = ArenaChunk.unitsFor(size);
    ArenaChunk chunk = slots.find(units, pageUnits);
    if (chunk == null) {
      if (ADD.call(this, supply) == Handle.NEEDS_MAPPING) {
        return Handle.NEEDS_MAPPING;
      }
      chunk = all.get(all.size() - 1);
    }
    int first = chunk.allocate(units, pageUnits);
    slots.update(chunk);
    return Handle.of(chunk.mapping().id(), Handle.BLOCK, chunk.offsetOf(first));
  }

  /** Appends an empty chunk and returns its block, or else {@link Handle#NEEDS_MAPPING}. */
  private long addChunkFrom(ChunkSupply source) {
    // First all that can run out of Java heap, so that no block is lost.
    all.ensureCapacity(all.size() + 1);
    slots.prepareFor(source.chunkUnits());
    ArenaChunk chunk = source.take(arena);
    if (chunk == null) {
      return Handle.NEEDS_MAPPING;
    }
    chunk.position = all.size();
    all.add(chunk);
    slots.add(chunk);
    return chunk.block;
  }

  void free(ArenaChunk chunk, int offset) {
    chunk.free(chunk.unitAt(offset));
    changed(chunk);
    if (chunk.isEmpty() && !chunk.withdrawn) {
      ArenaChunk older = spare;
      spare = chunk;
      if (older != null && older != chunk) {
        returnIfEmpty(older);
      }
    }
  }

  private void changed(ArenaChunk chunk) {
    chunk.setNeedsSweep(true);
    if (!chunk.withdrawn) {
      slots.update(chunk);
    }
  }

  void setWithdrawn(ArenaChunk chunk, boolean withdrawn) {
    chunk.withdrawn = withdrawn;
    if (withdrawn) {
      slots.remove(chunk);
    } else {
      slots.add(chunk);
      returnIfEmpty(chunk);
    }
  }

  void returnSpare() {
    if (spare != null) {
      returnIfEmpty(spare);
    }
  }

  private void returnIfEmpty(ArenaChunk chunk) {
    if (chunk.position >= 0 && chunk.isEmpty() && !chunk.withdrawn) {
      ArenaChunk last = all.remove(all.size() - 1);
      if (last != chunk) {
        last.position = chunk.position;
        all.set(last.position, last);
      }
      chunk.position = -1;
      slots.remove(chunk);
      if (spare == chunk) {
        spare = null;
      }
      supply.putBack(chunk);
    }
  }
}
