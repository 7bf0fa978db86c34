package io.ebb.internal.heap;

import io.ebb.internal.bitmap.ChunkSlots;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bitmap chunks of one heap. It takes them from the buddy chunks, and returns the empty ones.
 *
 * <p>Guarded by the heap's lock.
 */
final class HeapChunks {
  private static final OutOfLine<HeapChunks, Heap> ADD =
      new OutOfLine<>((chunks, heap, x, y) -> chunks.addChunkFor(heap));

  private final Heap heap;
  private final Mappings mappings;
  private final BuddyChunks blocks;
  private final ArrayList<HeapChunk> all = new ArrayList<>();

  /** Every chunk that isn't withdrawn. */
  private final ChunkSlots<HeapChunk> slots = new ChunkSlots<>();

  /** One empty chunk stays until the next sweep, or a lone area would fetch one each time. */
  private @Nullable HeapChunk spare;

  HeapChunks(Heap heap, Mappings mappings, BuddyChunks blocks) {
    this.heap = heap;
    this.mappings = mappings;
    this.blocks = blocks;
  }

  List<HeapChunk> all() {
    return all;
  }

  /** An area whose pages aren't counted yet, or {@link Handle#NONE} if the limit has no room. */
  long reserve(int size, int alignment) {
    int units = HeapChunk.unitsFor(size);
    int unitAlignment = HeapChunk.unitsFor(alignment);
    HeapChunk chunk = slots.find(units, unitAlignment);
    if (chunk == null) {
      int position = all.size();
      ADD.call(this, heap);
      if (all.size() == position) {
        return Handle.NONE;
      }
      chunk = all.get(position);
    }
    int first = chunk.allocate(units, unitAlignment);
    slots.update(chunk);
    return Handle.of(chunk.parent(), Handle.AREA, chunk.offsetOf(first));
  }

  /** Appends an empty chunk, unless the limit has no room. */
  private void addChunkFor(Heap owner) {
    HeapChunk chunk = new HeapChunk(owner, mappings.pageSize());
    all.ensureCapacity(all.size() + 1);
    slots.prepareFor(chunk.units());
    long block = blocks.reserve(chunk.size());
    if (block == Handle.NONE) {
      return;
    }
    chunk.attach(mappings.chunkOf(block), block);
    chunk.position = all.size();
    all.add(chunk);
    slots.add(chunk);
  }

  void free(HeapChunk chunk, int offset) {
    chunk.free(chunk.unitAt(offset));
    changed(chunk);
    if (chunk.isEmpty() && !chunk.withdrawn) {
      HeapChunk older = spare;
      spare = chunk;
      if (older != null && older != chunk) {
        removeIfEmpty(older);
      }
    }
  }

  /** Grows or shrinks an area where it is. Shrinking always works. */
  boolean resize(HeapChunk chunk, int offset, int newSize) {
    int first = chunk.unitAt(offset);
    int oldUnits = chunk.sizeOf(first);
    int newUnits = HeapChunk.unitsFor(newSize);
    if ((newUnits > oldUnits && chunk.withdrawn) || !chunk.resize(first, newUnits)) {
      return false;
    }
    boolean fitsLimit = chunk.parent().use(offset, newUnits * HeapChunk.UNIT);
    if (!fitsLimit) {
      chunk.resize(first, oldUnits);
    }
    changed(chunk);
    return fitsLimit;
  }

  private void changed(HeapChunk chunk) {
    chunk.needsSweep = true;
    if (!chunk.withdrawn) {
      slots.update(chunk);
    }
  }

  void setWithdrawn(HeapChunk chunk, boolean withdrawn) {
    chunk.withdrawn = withdrawn;
    if (withdrawn) {
      slots.remove(chunk);
    } else {
      slots.add(chunk);
    }
  }

  /** Returns an empty chunk to its buddy chunk. True if the chunk is no longer this heap's. */
  boolean removeIfEmpty(HeapChunk chunk) {
    if (chunk.position >= 0 && chunk.isEmpty() && !chunk.withdrawn) {
      HeapChunk last = all.remove(all.size() - 1);
      if (last != chunk) {
        last.position = chunk.position;
        all.set(last.position, last);
      }
      chunk.position = -1;
      slots.remove(chunk);
      if (spare == chunk) {
        spare = null;
      }
      blocks.free(chunk.detach(), chunk.size());
    }
    return chunk.position < 0;
  }
}
