package io.ebb.internal.diagnostics.guard;

import io.ebb.internal.memory.bitmap.BitmapChunk;
import io.ebb.internal.memory.bitmap.ChunkSlots;
import io.ebb.internal.os.AliasedMemory;
import io.ebb.internal.os.Region;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The addresses that shadows use, a page to a unit.
 *
 * <p>Each page is either dead or an alias, and never unmapped while a view of its chunk is
 * reachable. The caller holds the guard's lock, except where a method says otherwise.
 */
final class ShadowSpace {
  private static final int MIN_CHUNK_BYTES = 64 << 20;
  private static final int BLOCK_PAGES = 512;

  private final AliasedMemory memory;
  private final int pageSize;
  private final List<ShadowChunk> chunks = new ArrayList<>();
  private final ChunkSlots<ShadowChunk> slots = new ChunkSlots<>();
  private volatile long mappedBytes;

  ShadowSpace(AliasedMemory memory) {
    this.memory = memory;
    this.pageSize = memory.pageSize();
  }

  /** Needs no lock. */
  long mappedBytes() {
    return mappedBytes;
  }

  /**
   * Returns pages that are still dead.
   *
   * @throws OutOfMemoryError if the OS has no more addresses
   */
  ShadowArea allocate(int pages) {
    ShadowChunk chunk = slots.find(pages, 1);
    if (chunk == null) {
      int wanted = Math.max(MIN_CHUNK_BYTES / pageSize, Integer.highestOneBit(2 * pages - 1));
      chunk = addChunk(Math.min(wanted, Integer.MAX_VALUE / pageSize));
    }
    ShadowArea area = new ShadowArea(chunk, chunk.allocate(pages, 1), pages);
    slots.update(chunk);
    return area;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the lock.
  private ShadowChunk addChunk(int pages) {
    ShadowChunk chunk = new ShadowChunk(memory.reserve(pages), pages);
    slots.add(chunk);
    chunks.add(chunk);
    mappedBytes += chunk.region.size();
    return chunk;
  }

  /** Leaves the chunks to the garbage collector. */
  void clear() {
    chunks.forEach(slots::remove);
    chunks.clear();
    mappedBytes = 0;
  }

  private static final class ShadowChunk extends BitmapChunk {
    final Region region;

    ShadowChunk(Region region, int pages) {
      super(pages, BLOCK_PAGES);
      this.region = region;
    }
  }

  /** One shadow's pages. */
  final class ShadowArea {
    private final ShadowChunk chunk;
    private final int firstPage;
    private final int pages;

    private ShadowArea(ShadowChunk chunk, int firstPage, int pages) {
      this.chunk = chunk;
      this.firstPage = firstPage;
      this.pages = pages;
    }

    long address() {
      return chunk.region.address() + (long) firstPage * pageSize;
    }

    int size() {
      return pages * pageSize;
    }

    ByteBuffer slice() {
      return chunk.region.bytes().slice(firstPage * pageSize, size());
    }

    void alias(long filePage) {
      memory.alias(chunk.region, firstPage, pages, filePage);
    }

    /** If the kernel refuses, a stale view is merely as dangerous as it is without the guard. */
    void kill() {
      memory.kill(chunk.region, firstPage, pages);
    }

    void free() {
      chunk.free(firstPage);
      slots.update(chunk);
    }
  }
}
