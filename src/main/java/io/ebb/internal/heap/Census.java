package io.ebb.internal.heap;

/** What one heap has in use, by size class. */
final class Census {
  final int[] runs = new int[SizeClasses.COUNT];
  final long[] usedSlots = new long[SizeClasses.COUNT];
  int chunks;
  long chunkBytes;
  long areaBytes;

  /** Adds a chunk. The caller holds its heap's lock. */
  void add(HeapChunk chunk) {
    chunks++;
    chunkBytes += chunk.size();
    areaBytes += (long) (chunk.units() - chunk.freeUnits()) * HeapChunk.UNIT;
    for (Run run = chunk.nextRun(null); run != null; run = chunk.nextRun(run)) {
      runs[run.sizeClass()]++;
      usedSlots[run.sizeClass()] += run.usedSlots();
      areaBytes -= run.size();
    }
  }

  long slotBytes() {
    long bytes = 0;
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      bytes += usedSlots[sizeClass] * SizeClasses.size(sizeClass);
    }
    return bytes;
  }
}
