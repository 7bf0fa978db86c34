package io.ebb.internal.diagnostics.guard;

import io.ebb.internal.memory.bitmap.BitmapChunk;
import io.ebb.internal.memory.bitmap.ChunkSlots;
import io.ebb.internal.os.AliasedMemory;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Packs guarded buffers into the pages of the memory file, and knows which pages are resident.
 *
 * <p>A page is held from the first buffer that touches it until it is given back. The caller holds
 * the guard's lock, except where a method says otherwise.
 */
final class CanonicalPages {
  private static final int UNIT = 64;
  private static final int MIN_CHUNK_UNITS = (4 << 20) / UNIT;
  private static final int BLOCK_UNITS = 1024;

  /** Giving so many back holds the guard's lock about as long as guarding one buffer does. */
  private static final int MOST_PAGES_A_CALL = 64;

  private final AliasedMemory memory;
  private final int pageSize;
  private final int unitsPerPage;
  private final List<CanonicalChunk> chunks = new ArrayList<>();
  private final ChunkSlots<CanonicalChunk> slots = new ChunkSlots<>();
  private long filePages;
  private volatile long heldBytes;

  CanonicalPages(AliasedMemory memory) {
    this.memory = memory;
    this.pageSize = memory.pageSize();
    this.unitsPerPage = pageSize / UNIT;
  }

  /** Needs no lock. */
  long heldBytes() {
    return heldBytes;
  }

  /** The most that a buffer of this size can add to {@link #heldBytes}. Needs no lock. */
  long mostHeldBy(int size) {
    return ((unitsFor(size) + 2L * (unitsPerPage - 1)) / unitsPerPage) * pageSize;
  }

  private static int unitsFor(int size) {
    return Math.max(0, size - 1) / UNIT + 1;
  }

  /** Fails with an {@code OutOfMemoryError} if the file can't grow. */
  CanonicalArea allocate(int size) {
    int units = unitsFor(size);
    // As the pools do: O_DIRECT and io.netty.allocator.directMemoryCacheAlignment rely on it.
    int alignment = Math.max(UNIT, Math.min(pageSize, Integer.lowestOneBit(size))) / UNIT;
    CanonicalChunk chunk = slots.find(units, alignment);
    if (chunk == null) {
      // Powers of two, so that a buffer that keeps growing doesn't add a chunk at each step.
      chunk = addChunk(Math.max(MIN_CHUNK_UNITS, Integer.highestOneBit(2 * units - 1)));
    }
    CanonicalArea area = new CanonicalArea(chunk, chunk.allocate(units, alignment), units);
    slots.update(chunk);
    long newPages = 0;
    for (int page = area.firstPage; page < area.endPage; page++) {
      if (chunk.buffersOnPage[page]++ == 0 && !chunk.freePages.get(page)) {
        newPages++;
      }
    }
    chunk.freePages.clear(area.firstPage, area.endPage);
    addHeld(newPages);
    return area;
  }

  private CanonicalChunk addChunk(int units) {
    int pages = units / unitsPerPage;
    memory.resize(filePages + pages);
    CanonicalChunk chunk = new CanonicalChunk(units, filePages, pages);
    filePages += pages;
    chunks.add(chunk);
    slots.add(chunk);
    return chunk;
  }

  void free(CanonicalArea area) {
    CanonicalChunk chunk = area.chunk;
    chunk.free(area.firstUnit);
    for (int page = area.firstPage; page < area.endPage; page++) {
      if (--chunk.buffersOnPage[page] == 0) {
        chunk.freePages.set(page);
      }
    }
    slots.update(chunk);
  }

  /** Returns its bytes: none if no page is free, or the OS refuses. */
  long giveBackOneStretch() {
    for (CanonicalChunk chunk : chunks) {
      int first = chunk.freePages.nextSetBit(0);
      int pages =
          first < 0 ? 0 : Math.min(MOST_PAGES_A_CALL, chunk.freePages.nextClearBit(first) - first);
      if (pages > 0 && memory.giveBack(chunk.filePage + first, pages)) {
        chunk.freePages.clear(first, first + pages);
        addHeld(-pages);
        return (long) pages * pageSize;
      }
    }
    return 0;
  }

  /** Forgets every page, for when the file is closed. */
  void clear() {
    chunks.forEach(slots::remove);
    chunks.clear();
    heldBytes = 0;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the lock.
  private void addHeld(long pages) {
    heldBytes += pages * pageSize;
  }

  /** A stretch of the file. */
  static final class CanonicalChunk extends BitmapChunk {
    private final long filePage;
    private final short[] buffersOnPage;

    /** Held, with no buffer on them. */
    private final BitSet freePages;

    private CanonicalChunk(int units, long filePage, int pages) {
      super(units, BLOCK_UNITS);
      this.filePage = filePage;
      this.buffersOnPage = new short[pages];
      this.freePages = new BitSet(pages);
    }
  }

  /** One buffer's bytes. */
  final class CanonicalArea {
    private final CanonicalChunk chunk;
    private final int firstUnit;
    private final int firstPage;
    private final int endPage;

    private CanonicalArea(CanonicalChunk chunk, int firstUnit, int units) {
      this.chunk = chunk;
      this.firstUnit = firstUnit;
      this.firstPage = firstUnit / unitsPerPage;
      this.endPage = (firstUnit + units - 1) / unitsPerPage + 1;
    }

    long filePage() {
      return chunk.filePage + firstPage;
    }

    int pages() {
      return endPage - firstPage;
    }

    int offsetInPage() {
      return firstUnit % unitsPerPage * UNIT;
    }
  }
}
