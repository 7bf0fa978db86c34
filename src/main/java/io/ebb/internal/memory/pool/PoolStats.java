package io.ebb.internal.memory.pool;

import io.ebb.internal.jvm.Quoting;
import io.ebb.internal.memory.cache.CacheBudget;
import io.ebb.internal.memory.cache.Counts;
import io.ebb.internal.memory.cache.Usage;
import io.ebb.internal.memory.release.Releaser;
import io.ebb.internal.memory.release.Releaser.Layers;
import io.ebb.internal.memory.small.Arena;
import io.ebb.internal.memory.small.Census;
import io.ebb.internal.memory.small.SizeClasses;
import io.ebb.internal.memory.space.Invariants;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Reads a pool: for metrics, for the dump, and for tests. Any thread may call this. */
public final class PoolStats {
  private final Layers layers;
  private final CacheBudget budget;
  private final Releaser releaser;

  PoolStats(Layers layers, CacheBudget budget, Releaser releaser) {
    this.layers = layers;
    this.budget = budget;
    this.releaser = releaser;
  }

  /** Takes no lock, like every method here up to {@link #emptyBytes}. */
  public Usage direct() {
    return layers.seats().usage(Counts.DIRECT);
  }

  public Usage heap() {
    return layers.seats().usage(Counts.HEAP);
  }

  public Usage usage() {
    return direct().plus(heap());
  }

  public long liveBytesOf(int tally) {
    return layers.seats().bytesOf(tally);
  }

  public long heldDirectBytes() {
    return layers.space().limit().held();
  }

  public long heldHeapBytes() {
    return layers.heap().heldBytes();
  }

  public long heldBytes() {
    return heldDirectBytes() + heldHeapBytes();
  }

  public long cachedDirectBytes() {
    return layers.seats().cachedDirectBytes();
  }

  public long cachedBytes() {
    return cachedDirectBytes() + layers.seats().cachedHeapBytes();
  }

  /** What the loops' caches have borrowed, for whoever must repay it once the pool is gone. */
  public AtomicLong borrowedByCaches() {
    return budget.lentCount();
  }

  public long mappedBytes() {
    return layers.space().mappedBytes() + heldHeapBytes();
  }

  public long givenBackBytes() {
    return layers.space().limit().givenBackBytes() + layers.heap().givenBackBytes();
  }

  public long keptBytes() {
    return releaser.keptBytes();
  }

  public boolean osKeepsPages() {
    return releaser.osKeepsPages();
  }

  /** The held bytes with no live or cached byte. It looks at every chunk, as the next does. */
  public long emptyBytes() {
    return releaser.emptyBytes() + layers.heap().idleBytes();
  }

  /** The memory behind live buffers and cached slots. */
  public long handedOutBytes() {
    return handedOutDirectBytes() + heldHeapBytes() - layers.heap().idleBytes();
  }

  /** The addresses of the buddy chunks and the huge buffers. */
  public long spanBytes() {
    return layers.space().usedBytes();
  }

  private long handedOutDirectBytes() {
    long bytes = 0;
    for (Arena arena : layers.arenas().owners().all()) {
      Census census = arena.census();
      bytes += census.slotBytes() - census.chunkBytes;
    }
    return bytes + spanBytes() - layers.blocks().freeBytes();
  }

  /** Whether the calling thread holds a lock that an allocation or a release may need. */
  public boolean isLockedByCurrentThread() {
    return layers.caches().isLockedByCurrentThread()
        || layers.arenas().owners().isLockedByCurrentThread()
        || layers.blocks().lists().isLockedByCurrentThread()
        || layers.space().lock().isHeldByCurrentThread();
  }

  /** Says where the direct memory is, by arena and size class. */
  public String dumpDirect() {
    StringBuilder out = new StringBuilder();
    heading(out, "Direct", direct(), heldDirectBytes(), cachedDirectBytes());
    line(out, ", mapped %,d B", layers.space().mappedBytes());
    long chunkBytes = layers.blocks().chunkBytes();
    long blockBytes = chunkBytes - layers.blocks().freeBytes();
    for (Arena arena : layers.arenas().owners().all()) {
      Census census = arena.census();
      blockBytes -= census.chunkBytes;
      if (census.chunks > 0) {
        dump(arena, census, out);
      }
    }
    line(out, "  buddy blocks: %,d B", Math.max(0, blockBytes));
    line(out, "  huge buffers: %,d B", Math.max(0, spanBytes() - chunkBytes));
    return out.toString();
  }

  public String dumpHeap() {
    StringBuilder out = new StringBuilder();
    heading(out, "Heap", heap(), heldHeapBytes(), layers.seats().cachedHeapBytes());
    line(out, ", idle %,d B", layers.heap().idleBytes());
    return out.toString();
  }

  private static void heading(StringBuilder out, String kind, Usage usage, long held, long cached) {
    line(out, "%s memory: %,d buffers, %,d B live", kind, usage.liveBuffers(), usage.liveBytes());
    out.append(String.format(Locale.ROOT, "  held %,d B, cached %,d B", held, cached));
  }

  private void dump(Arena arena, Census census, StringBuilder out) {
    String owners = String.join(", ", layers.seats().ownersOf(arena));
    line(
        out,
        "  arena (%s): %,d chunks",
        owners.isEmpty() ? "no owner" : Quoting.escape(owners),
        census.chunks);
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
   * @param lentBytes what the lender of loans has charged to the same limit, or null if there is
   *     none
   * @throws IllegalStateException at the first thing that is wrong
   */
  public void validate(@Nullable LongSupplier lentBytes) {
    releaser.betweenSweeps(
        () -> {
          layers.arenas().drainInboxes();
          layers.arenas().owners().all().forEach(Arena::validate);
          layers.blocks().validate();
          long lent = lentBytes == null ? 0 : lentBytes.getAsLong();
          Invariants.check(
              layers.space().recountHeldBytes() + lent == heldDirectBytes(),
              "the limit disagrees with the page maps");
          validate(direct(), handedOutDirectBytes() - cachedDirectBytes(), lentBytes != null);
          long idle = layers.heap().idleBytes() + layers.seats().cachedHeapBytes();
          validate(heap(), heldHeapBytes() - idle, false);
        });
  }

  private static void validate(Usage usage, long inUse, boolean mayBeLent) {
    Invariants.check(usage.liveBuffers() >= 0 && usage.liveBytes() >= 0, "a count is negative");
    Invariants.check(mayBeLent || inUse >= usage.liveBytes(), "live bytes have no memory");
    Invariants.check(
        usage.liveBuffers() > 0 || (inUse == 0 && usage.liveBytes() == 0),
        "memory is in use, but no buffer is live");
  }
}
