package io.ebb.internal.heap;

import io.ebb.internal.buddy.BuddyTree;
import io.ebb.internal.os.Region;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A mapping of 4 MiB, cut into blocks: large buffers, and the bitmap chunks of heaps. Blocks are
 * whole pages, so each page has one owner.
 */
final class BuddyChunk extends Mapping {
  static final int UNIT = 4096;
  static final int SIZE = BuddyTree.UNITS * UNIT;

  // Guarded by the lock of BuddyChunks.
  final BuddyTree tree = new BuddyTree();
  int position;
  boolean withdrawn;
  boolean needsSweep;

  // Each element is written under the lock of the heap that owns that part of the chunk, and stays
  // the same while any slot or area in it is in use. So a plain read with no lock is safe for
  // whoever has such a handle: what handed it over came after the write.
  private final @Nullable HeapChunk[] heapChunks = new HeapChunk[SIZE / HeapChunk.MIN_SIZE];
  private final @Nullable Run[] runs = new Run[BuddyTree.UNITS];

  BuddyChunk(Mappings table, int id, Region region) {
    super(table, id, region);
  }

  HeapChunk heapChunkOf(long handle) {
    return Objects.requireNonNull(heapChunks[Handle.offset(handle) / HeapChunk.MIN_SIZE]);
  }

  void setHeapChunk(int offset, int size, @Nullable HeapChunk chunk) {
    for (int at = offset; at < offset + size; at += HeapChunk.MIN_SIZE) {
      heapChunks[at / HeapChunk.MIN_SIZE] = chunk;
    }
  }

  Run runOf(long handle) {
    return Objects.requireNonNull(runs[Handle.runUnit(handle)]);
  }

  @Nullable Run runStartingAt(int offset) {
    return runs[offset / UNIT];
  }

  void setRun(int offset, @Nullable Run run) {
    runs[offset / UNIT] = run;
  }
}
