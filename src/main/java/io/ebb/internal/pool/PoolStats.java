package io.ebb.internal.pool;

import static io.ebb.internal.leak.Quoting.escape;

import io.ebb.internal.cache.Usage;
import io.ebb.internal.release.Sweeper;
import io.ebb.internal.small.Arena;
import io.ebb.internal.small.Census;
import io.ebb.internal.small.SizeClasses;
import io.ebb.internal.space.Invariants;
import java.util.Locale;

/** Reads a pool: for metrics, for the dump, and for tests. Any thread may call this. */
public final class PoolStats {
  private final Tiers tiers;
  private final Sweeper sweeper;

  PoolStats(Tiers tiers, Sweeper sweeper) {
    this.tiers = tiers;
    this.sweeper = sweeper;
  }

  /** Takes no lock, like every method here up to {@link #dump}. */
  public Usage usage() {
    return tiers.caches().usage();
  }

  public long cachedBytes() {
    return tiers.caches().cachedBytes();
  }

  public long heldBytes() {
    return tiers.mappings().heldBytes();
  }

  public long mappedBytes() {
    return tiers.mappings().mappedBytes();
  }

  public long givenBackBytes() {
    return tiers.mappings().givenBackBytes();
  }

  public long keptBytes() {
    return sweeper.keptBytes();
  }

  public long remoteFrees() {
    return usage().remoteFrees();
  }

  public boolean osKeepsPages() {
    return sweeper.osKeepsPages();
  }

  /** Whether the calling thread holds a lock that an allocation or a release may need. */
  public boolean isLockedByCurrentThread() {
    return tiers.caches().isLockedByCurrentThread()
        || tiers.arenas().isLockedByCurrentThread()
        || tiers.blocks().isLockedByCurrentThread()
        || tiers.huge().lock().isHeldByCurrentThread()
        || tiers.mappings().isLockedByCurrentThread();
  }

  /** Says where the memory is, by arena and size class. */
  public void dump(String title, StringBuilder out) {
    Usage usage = usage();
    line(out, "%s: %,d buffers, %,d B live", title, usage.liveBuffers(), usage.liveBytes());
    line(
        out, "  held %,d B, cached %,d B, mapped %,d B", heldBytes(), cachedBytes(), mappedBytes());
    long bitmapChunkBytes = 0;
    for (Arena arena : tiers.arenas().all()) {
      Census census = arena.census();
      bitmapChunkBytes += census.chunkBytes;
      if (census.chunks > 0) {
        dump(arena, census, out);
      }
    }
    line(
        out,
        "  buddy blocks: %,d B",
        Math.max(0, tiers.blocks().allocatedBytes() - bitmapChunkBytes));
    line(out, "  own mappings: %,d B", tiers.huge().allocatedBytes());
  }

  private static void dump(Arena arena, Census census, StringBuilder out) {
    String owner = arena.owner();
    line(
        out, "  arena (%s): %,d chunks", owner == null ? "no owner" : escape(owner), census.chunks);
    line(out, "    %10s %8s %22s %16s", "slot size", "runs", "slots live or cached", "bytes");
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      int size = SizeClasses.size(sizeClass);
      long slots = census.usedSlots[sizeClass];
      if (slots > 0) {
        line(out, "    %,10d %,8d %,22d %,16d", size, census.runs[sizeClass], slots, slots * size);
      }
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
    sweeper.betweenSweeps(() -> validateAtRest(foreignHeldBytes, foreignBuffers));
  }

  private void validateAtRest(long foreignHeldBytes, boolean foreignBuffers) {
    for (Arena arena : tiers.arenas().all()) {
      arena.validate();
    }
    tiers.blocks().validate();
    tiers.huge().validate();
    Invariants.check(
        tiers.mappings().recountHeldBytes() + foreignHeldBytes == heldBytes(),
        "the limit disagrees with the page maps");
    long inUse = handedOutBytes() - cachedBytes();
    Usage usage = usage();
    Invariants.check(usage.liveBuffers() >= 0 && usage.liveBytes() >= 0, "a count is negative");
    Invariants.check(foreignBuffers || inUse >= usage.liveBytes(), "live bytes have no memory");
    Invariants.check(
        usage.liveBuffers() > 0 || (inUse == 0 && usage.liveBytes() == 0),
        "memory is in use, but no buffer is live");
  }

  /** The memory behind live buffers and cached slots. It looks at every chunk. */
  public long handedOutBytes() {
    long bytes = 0;
    for (Arena arena : tiers.arenas().all()) {
      Census census = arena.census();
      bytes += census.slotBytes() - census.chunkBytes;
    }
    return bytes + tiers.blocks().allocatedBytes() + tiers.huge().allocatedBytes();
  }
}
