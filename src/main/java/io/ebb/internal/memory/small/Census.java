package io.ebb.internal.memory.small;

/** What one arena has in use, by size class. */
public final class Census {
  public final int[] runs = new int[SizeClasses.COUNT];
  public final long[] usedSlots = new long[SizeClasses.COUNT];
  public int chunks;
  public long chunkBytes;

  /** Adds a chunk. The caller holds its arena's lock. */
  void add(ArenaChunk chunk) {
    chunks++;
    chunkBytes += chunk.size();
    for (Run run = chunk.nextRun(null); run != null; run = chunk.nextRun(run)) {
      runs[run.sizeClass()]++;
      usedSlots[run.sizeClass()] += run.usedSlots();
    }
  }

  public long slotBytes() {
    long bytes = 0;
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      bytes += usedSlots[sizeClass] * SizeClasses.size(sizeClass);
    }
    return bytes;
  }
}
