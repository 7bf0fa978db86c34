package io.ebb.internal.large;

import io.ebb.internal.buddy.BuddyTree;
import io.ebb.internal.buddy.FirstFit;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.space.ByMapping;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Invariants;
import io.ebb.internal.space.Mapping;
import io.ebb.internal.space.Mappings;
import io.ebb.internal.space.Sweepable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The buddy chunks of a pool, tried from head to tail so that the tail drains.
 *
 * <p>Any thread may call this. One lock guards the chunks, and their pages outside bitmap chunks.
 */
public final class BuddyChunks implements Sweepable<BuddyChunk> {
  /** The size of a chunk. */
  public static final int CHUNK_SIZE = BuddyChunk.SIZE;

  /** The smallest block that an arena reserves. */
  public static final int MIN_RESERVED = CHUNK_SIZE / 4;

  private static final int UNIT = BuddyChunk.UNIT;

  private final Mappings mappings;
  private final boolean arrays;
  private final ShortLock lock = new ShortLock();
  private final FirstFit byBlock = new FirstFit();
  private final FirstFit byRange = new FirstFit();
  private final List<@Nullable BuddyChunk> chunks = new ArrayList<>();
  private final ByMapping<BuddyChunk> byMapping = new ByMapping<>();

  public BuddyChunks(Mappings mappings) {
    this.mappings = mappings;
    this.arrays = mappings.os().isJavaHeap();
  }

  /** The largest buffer for a block. One that takes over half of a short chunk would waste it. */
  public int maxSize() {
    return arrays ? CHUNK_SIZE / 2 - UNIT : CHUNK_SIZE;
  }

  /** The bytes that a block for {@code size} bytes covers. */
  public int blockSize(int size) {
    return (Math.max(size, 1) + mappings.pageSize() - 1) & -mappings.pageSize();
  }

  private int units(int size) {
    return blockSize(size) / UNIT;
  }

  /** The mapping of a block. */
  public Mapping mappingOf(long handle) {
    return chunkOf(handle).mapping();
  }

  private BuddyChunk chunkOf(long handle) {
    return byMapping.get(Handle.mapping(handle));
  }

  /**
   * A block for a buffer, {@link Handle#NONE} or {@link Handle#UNMAPPED}.
   *
   * @param room how much free space to look for, so that the buffer can grow in place
   */
  public long allocate(int size, int room) {
    int units = units(size);
    int wanted = units(room);
    // A power of two fills a block exactly, and leaves its neighbours fit for the next one.
    boolean wantsBlock = !arrays && (wanted > units || Integer.bitCount(units) == 1);
    lock.lock();
    try {
      BuddyChunk chunk = wantsBlock ? first(byBlock, wanted) : null;
      int first;
      if (chunk != null) {
        first = chunk.tree.allocate(units, wanted);
      } else if ((chunk = first(byRange, units)) != null) {
        first = chunk.tree.allocateInRange(units);
      } else {
        return Handle.UNMAPPED;
      }
      if (!chunk.mapping().use(first * UNIT, size)) {
        free(chunk, first, units);
        return Handle.NONE;
      }
      return taken(chunk, first);
    } finally {
      lock.unlock();
    }
  }

  /**
   * An aligned block for an arena, which counts the pages as it comes to use them, or {@link
   * Handle#UNMAPPED}.
   */
  public long reserve(int size) {
    int units = units(size);
    lock.lock();
    try {
      BuddyChunk chunk = first(byBlock, units);
      if (chunk == null) {
        return Handle.UNMAPPED;
      }
      int first = chunk.tree.allocate(units, units);
      if (first < 0) {
        first = BuddyTree.UNITS - units;
        chunk.tree.claim(first, chunk.units() - first);
      }
      return taken(chunk, first);
    } finally {
      lock.unlock();
    }
  }

  /** The size of a block that was reserved for {@code size} bytes: less at the end of an array. */
  public int reservedSize(long handle, int size) {
    return Math.min(size, chunkOf(handle).units() * UNIT - Handle.offset(handle));
  }

  private @Nullable BuddyChunk first(FirstFit index, int units) {
    int position = index.first(units);
    return position < 0 ? null : chunks.get(position);
  }

  private long taken(BuddyChunk chunk, int first) {
    changed(chunk);
    return Handle.of(chunk.mapping().id(), Handle.BLOCK, first * UNIT);
  }

  /** Maps another chunk. Call it with no lock held. False if the limit has no room. */
  public boolean addChunk() {
    return mappings.map(arrays ? BuddyChunk.ARRAY_SIZE : CHUNK_SIZE, this::add);
  }

  private void add(Mapping mapping) {
    BuddyChunk chunk = new BuddyChunk(mapping);
    lock.lock();
    try {
      // All that can run out of Java heap comes before the chunk can be found.
      chunk.position = chunks.indexOf(null);
      if (chunk.position < 0) {
        chunk.position = chunks.size();
        chunks.add(null);
      }
      hide(chunk.position);
      byMapping.set(mapping.id(), 1, chunk);
      chunks.set(chunk.position, chunk);
      changed(chunk);
    } finally {
      lock.unlock();
    }
  }

  public void free(long handle, int size) {
    lock.lock();
    try {
      free(chunkOf(handle), Handle.offset(handle) / UNIT, units(size));
    } finally {
      lock.unlock();
    }
  }

  private void free(BuddyChunk chunk, int first, int units) {
    chunk.tree.free(first, units);
    chunk.setNeedsSweep(true);
    changed(chunk);
  }

  /** Grows or shrinks a block where it is. Shrinking always works. */
  public boolean resize(long handle, int oldSize, int newSize) {
    BuddyChunk chunk = chunkOf(handle);
    int first = Handle.offset(handle) / UNIT;
    int oldUnits = units(oldSize);
    int newUnits = units(newSize);
    lock.lock();
    try {
      if (newUnits < oldUnits) {
        free(chunk, first + newUnits, oldUnits - newUnits);
      }
      return newUnits <= oldUnits || grow(chunk, first + oldUnits, newUnits - oldUnits);
    } finally {
      lock.unlock();
    }
  }

  private boolean grow(BuddyChunk chunk, int end, int units) {
    if (chunk.withdrawn
        || !chunk.tree.isFree(end, units)
        || !chunk.mapping().use(end * UNIT, units * UNIT)) {
      return false;
    }
    chunk.tree.claim(end, units);
    changed(chunk);
    return true;
  }

  private void changed(BuddyChunk chunk) {
    if (chunk.withdrawn) {
      hide(chunk.position);
    } else {
      int shortBlock = chunk.hasShortBlock(MIN_RESERVED / UNIT) ? MIN_RESERVED / UNIT : 0;
      byBlock.set(chunk.position, Math.max(shortBlock, chunk.tree.largestFree()));
      byRange.set(chunk.position, chunk.tree.longestRange());
    }
  }

  private void hide(int position) {
    byBlock.set(position, 0);
    byRange.set(position, 0);
  }

  @Override
  public ShortLock lock() {
    return lock;
  }

  @Override
  public List<BuddyChunk> pieces() {
    List<BuddyChunk> tailFirst = new ArrayList<>(chunks.size());
    for (int position = chunks.size() - 1; position >= 0; position--) {
      BuddyChunk chunk = chunks.get(position);
      if (chunk != null) {
        tailFirst.add(chunk);
      }
    }
    return tailFirst;
  }

  @Override
  public void setWithdrawn(BuddyChunk chunk, boolean withdrawn) {
    chunk.withdrawn = withdrawn;
    changed(chunk);
  }

  @Override
  public boolean removeIfEmpty(BuddyChunk chunk) {
    if (!chunk.isEmpty()) {
      return false;
    }
    chunks.set(chunk.position, null);
    hide(chunk.position);
    byMapping.set(chunk.mapping().id(), 1, null);
    return true;
  }

  /** The bytes in blocks: those of large buffers and of the arenas' chunks. */
  public long allocatedBytes() {
    lock.lock();
    try {
      long units = 0;
      for (BuddyChunk chunk : pieces()) {
        units += chunk.units() - chunk.tree.freeUnits();
      }
      return units * UNIT;
    } finally {
      lock.unlock();
    }
  }

  public void validate() {
    lock.lock();
    try {
      for (BuddyChunk chunk : pieces()) {
        chunk.tree.validate();
        Invariants.check(!chunk.withdrawn, "a buddy chunk stayed out of circulation");
        validateFound(byBlock, chunk.tree.largestFree(), chunk);
        validateFound(byRange, chunk.tree.longestRange(), chunk);
      }
    } finally {
      lock.unlock();
    }
  }

  private static void validateFound(FirstFit index, int units, BuddyChunk chunk) {
    int found = units == 0 ? 0 : index.first(units);
    Invariants.check(found >= 0 && found <= chunk.position, "free units can't be found");
  }
}
