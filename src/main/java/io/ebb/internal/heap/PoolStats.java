package io.ebb.internal.heap;

import java.util.Locale;

/** Reads a pool: for metrics, for the dump, and for tests. Any thread may call this. */
public final class PoolStats {
  private final Pool pool;

  PoolStats(Pool pool) {
    this.pool = pool;
  }

  /** Takes no lock, like every method here that returns a number. */
  public Usage usage() {
    return pool.small.usage();
  }

  public long cachedBytes() {
    return pool.small.caches().stream().mapToLong(SlotCache::cachedBytes).sum();
  }

  public long heldBytes() {
    return pool.mappings.limit().held();
  }

  public long mappedBytes() {
    return pool.mappings.mappedBytes();
  }

  public long givenBackBytes() {
    return pool.sweeper().givenBackBytes();
  }

  public long remoteFrees() {
    return pool.heaps.remoteFrees();
  }

  /** Says where the memory is, by heap and size class. */
  public void dump(String title, StringBuilder out) {
    Usage usage = usage();
    line(out, "%s: %,d buffers, %,d B live", title, usage.liveBuffers(), usage.liveBytes());
    line(
        out, "  held %,d B, cached %,d B, mapped %,d B", heldBytes(), cachedBytes(), mappedBytes());
    long heapChunkBytes = 0;
    for (Heap heap : pool.heaps.all()) {
      Census census = heap.census();
      heapChunkBytes += census.chunkBytes;
      if (census.chunks > 0) {
        dump(heap, census, out);
      }
    }
    line(out, "  buddy blocks: %,d B", Math.max(0, pool.blocks.allocatedBytes() - heapChunkBytes));
    line(out, "  own mappings: %,d B", pool.huge.allocatedBytes());
  }

  private static void dump(Heap heap, Census census, StringBuilder out) {
    String owner = heap.owner;
    line(out, "  heap (%s): %,d chunks", owner == null ? "no owner" : owner, census.chunks);
    line(out, "    %10s %8s %22s %16s", "slot size", "runs", "slots live or cached", "bytes");
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      int size = SizeClasses.size(sizeClass);
      long slots = census.usedSlots[sizeClass];
      if (slots > 0) {
        line(out, "    %,10d %,8d %,22d %,16d", size, census.runs[sizeClass], slots, slots * size);
      }
    }
    if (census.areaBytes > 0) {
      line(out, "    %10s %8s %22s %,16d", "areas", "", "", census.areaBytes);
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency.
  private static void line(StringBuilder out, String format, Object... values) {
    out.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  /**
   * Checks every structure against the others. No other thread may be using the pool.
   *
   * @param foreignHeldBytes what others have charged to the same limit
   * @param foreignBuffers whether live buffers may have their memory elsewhere
   * @throws IllegalStateException at the first thing that is wrong
   */
  public void validate(long foreignHeldBytes, boolean foreignBuffers) {
    synchronized (pool.sweeper()) {
      for (Heap heap : pool.heaps.all()) {
        heap.validate();
      }
      pool.blocks.validate();
      pool.huge.validate();
      Invariants.check(
          pool.mappings.recountHeldBytes() + foreignHeldBytes == heldBytes(),
          "the limit disagrees with the page maps");
      long inUse = bytesHandedOut() - cachedBytes();
      Usage usage = usage();
      Invariants.check(usage.liveBuffers() >= 0 && usage.liveBytes() >= 0, "a count is negative");
      Invariants.check(foreignBuffers || inUse >= usage.liveBytes(), "live bytes have no memory");
      Invariants.check(
          usage.liveBuffers() > 0 || (inUse == 0 && usage.liveBytes() == 0),
          "memory is in use, but no buffer is live");
    }
  }

  private long bytesHandedOut() {
    long bytes = 0;
    for (Heap heap : pool.heaps.all()) {
      Census census = heap.census();
      bytes += census.slotBytes() + census.areaBytes - census.chunkBytes;
    }
    return bytes + pool.blocks.allocatedBytes() + pool.huge.allocatedBytes();
  }
}
