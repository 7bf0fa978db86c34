package io.ebb.bench.measure.bitmap;

import io.ebb.internal.memory.bitmap.BitmapChunk;
import io.ebb.internal.memory.bitmap.ChunkSlots;
import java.util.ArrayList;
import java.util.List;

/** Equal areas in as many bitmap chunks as they need. An area is its unit across all the chunks. */
final class Areas {
  static final int UNIT_BYTES = 4;

  private static final int CHUNK_UNITS = 256 * 1024 / UNIT_BYTES;
  private static final int BLOCK_UNITS = 4096 / UNIT_BYTES;

  private static final class Chunk extends BitmapChunk {
    final int firstUnit;

    Chunk(int index) {
      super(CHUNK_UNITS, BLOCK_UNITS);
      firstUnit = Math.multiplyExact(index, CHUNK_UNITS);
    }
  }

  private final ChunkSlots<Chunk> slots = new ChunkSlots<>();
  private final List<Chunk> chunks = new ArrayList<>();
  private final int units;
  private final int alignment;

  Areas(int bytes, int alignmentBytes) {
    units = bytes / UNIT_BYTES;
    alignment = alignmentBytes / UNIT_BYTES;
  }

  int allocate() {
    Chunk chunk = slots.find(units, alignment);
    if (chunk == null) {
      chunk = new Chunk(chunks.size());
      chunks.add(chunk);
      slots.add(chunk);
    }
    int first = chunk.allocate(units, alignment);
    if (first < 0) {
      throw new IllegalStateException("the slots offered a chunk that has no room");
    }
    slots.update(chunk);
    return chunk.firstUnit + first;
  }

  void free(int area) {
    Chunk chunk = chunks.get(area / CHUNK_UNITS);
    chunk.free(area % CHUNK_UNITS);
    slots.update(chunk);
  }
}
