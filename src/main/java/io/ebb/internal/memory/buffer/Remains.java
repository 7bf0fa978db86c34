package io.ebb.internal.memory.buffer;

import io.ebb.internal.memory.heap.HeapSlot;
import io.ebb.internal.memory.heap.HeapSlot.Slab;
import io.ebb.internal.memory.large.BuddyChunks;
import io.ebb.internal.os.Region;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * What it takes to free a buffer's memory once the buffer has been collected. So it must never lead
 * to the buffer, to its allocator or to its array.
 *
 * <p>The buffer's user writes the fields, and any thread may read them.
 */
public final class Remains {
  /** A heap slot, without its array. */
  private int sizeClass;

  private int length;
  private @Nullable Slab slab;

  private @Nullable Region direct;
  private long handle;

  private final Placer placer;
  private volatile boolean exposed;

  /** How many aliases of the memory have yet to be collected. */
  private final AtomicInteger aliases = new AtomicInteger();

  private volatile WeakReference<@Nullable ByteBuffer> lastAlias = new WeakReference<>(null);

  /** Written last, so that it publishes the other fields. */
  private volatile int capacity;

  public Remains(EbbBuffer buffer) {
    this.placer = buffer.lane.source.placer;
    follow(buffer);
  }

  /** Call it after each change of capacity. */
  public void follow(EbbBuffer buffer) {
    if (buffer.region instanceof HeapSlot slot) {
      sizeClass = slot.sizeClass;
      length = slot.length;
      slab = slot.slab;
    } else {
      lastAlias.clear();
      direct = buffer.region;
      handle = buffer.handle;
    }
    capacity = buffer.capacity();
  }

  /** Notes that the bytes can now be reached without the buffer. */
  public void expose() {
    if (!exposed) {
      exposed = true;
    }
  }

  /**
   * Views of a huge buffer come from an alias, whose collection proves that they are gone. That
   * takes a few microseconds, too many for a smaller one.
   */
  ByteBuffer bytesToView(Region region) {
    ByteBuffer alias = lastAlias.get();
    if (alias == null
        && region.array() == null
        && capacity > BuddyChunks.CHUNK_SIZE
        && !(region instanceof Loan)) {
      alias = placer.os().alias(region, aliases);
      lastAlias = new WeakReference<>(alias);
    }
    if (alias == null) {
      expose();
    }
    return alias != null ? alias : region.bytes();
  }

  /** While this is true, the memory must not be reclaimed. */
  public boolean isViewed() {
    return aliases.get() > 0;
  }

  public int capacity() {
    return capacity;
  }

  /**
   * Frees the memory where that is safe. Call it once, and only if the buffer was never released.
   *
   * @return false if the memory stays live for good
   */
  public boolean reclaim() {
    int live = capacity;
    Region memory = direct;
    if (memory == null) {
      placer.countLostArray(sizeClass, length, slab, live); // It is the collector's to free.
    } else if (exposed) {
      return false; // A view or an address may still be in use, and nothing can tell.
    } else {
      placer.free(memory, handle, live);
    }
    return true;
  }
}
