package io.ebb.internal.large;

import static io.ebb.internal.large.BuddyChunk.UNIT;
import static io.ebb.internal.large.BuddyChunk.firstUnitOf;

import io.ebb.internal.buddy.TightFit;
import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.space.ByMapping;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Mapping;
import io.ebb.internal.space.Mappings;
import java.util.Arrays;
import java.util.List;

/**
 * The buddy chunks of a pool, in one list for each arena's buffers and one for all bitmap chunks. A
 * list that runs out takes over a chunk from another before it maps one.
 *
 * <p>Any thread may call this. It takes the lists' locks, and of two the lower number's first.
 */
public final class BuddyChunks {
  /** The size of a chunk. */
  public static final int CHUNK_SIZE = BuddyChunk.SIZE;

  /** The smallest block that an arena reserves. */
  public static final int MIN_RESERVED = BuddyChunk.MIN_RESERVED;

  private static final OutOfLine<BlockList, Mappings> CARVE =
      new OutOfLine<>((list, unused, units, room) -> list.carve(units, room, false));
  private static final OutOfLine<BlockList, Mappings> CARVE_RESIDENT =
      new OutOfLine<>((list, unused, units, room) -> list.carve(units, room, true));

  private final Mappings mappings;
  private final boolean arrays;
  private final ByMapping<BuddyChunk> byMapping = new ByMapping<>();
  private final BlockList forBitmapChunks = new BlockList(0, byMapping);
  private final ShortLock growing = new ShortLock();

  /** By number. It only grows, and is replaced under {@link #growing}. */
  private volatile BlockList[] lists = {forBitmapChunks};

  public BuddyChunks(Mappings mappings) {
    this.mappings = mappings;
    this.arrays = mappings.os().isJavaHeap();
  }

  /** The list of the arena with this number, which a later arena inherits. */
  public BlockList listOf(int arena) {
    growing.lock();
    try {
      while (lists.length <= arena + 1) {
        BlockList[] more = Arrays.copyOf(lists, lists.length + 1);
        more[lists.length] = new BlockList(lists.length, byMapping);
        lists = more;
      }
      return lists[arena + 1];
    } finally {
      growing.unlock();
    }
  }

  public List<BlockList> lists() {
    return List.of(lists);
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
   * A block for a buffer, or {@link Handle#OVER_LIMIT} if the limit has no room. Call it with no
   * lock held: it may map a chunk.
   *
   * @param room how much free space to look for, so that the buffer can grow in place
   */
  public long allocate(BlockList list, int size, int room) {
    int units = units(size);
    boolean crowded = room == size && mappings.isCrowded();
    long handle = take(crowded ? CARVE_RESIDENT : CARVE, list, units, units(room));
    if (handle == Handle.NEEDS_MAPPING && crowded) {
      handle = take(CARVE, tightestOfAll(units, list), units, units);
    }
    // Another thread can take what was added for this one.
    while (handle == Handle.NEEDS_MAPPING) {
      handle =
          addChunk(list, units, false) ? take(CARVE, list, units, units(room)) : Handle.OVER_LIMIT;
    }
    return handle;
  }

  /**
   * Each loop's own peak and gaps add up to more than the ceiling, so the releaser would forever
   * take pages that are wanted again at once. As one list, they pack tightly enough.
   */
  private BlockList tightestOfAll(int units, BlockList otherwise) {
    long surelyFits = TightFit.classOf(units - 1) << 1;
    BlockList best = otherwise;
    long bestClass = Long.MAX_VALUE;
    for (BlockList list : lists) {
      long lowest = list == forBitmapChunks ? 0 : list.lowestClassFrom(surelyFits);
      if (lowest != 0 && lowest < bestClass) {
        best = list;
        bestClass = lowest;
      }
    }
    return best;
  }

  private long take(OutOfLine<BlockList, Mappings> carve, BlockList list, int units, int room) {
    list.lock().lock();
    try {
      // A power of two fills a block exactly, and leaves its neighbours fit for the next one.
      boolean wantsBlock = !arrays && (room > units || Integer.bitCount(units) == 1);
      return carve.call(list, mappings, units, wantsBlock ? room : 0);
    } finally {
      list.lock().unlock();
    }
  }

  /** Frees the block of a buffer, or one that was reserved. */
  public void free(long handle, int size) {
    BuddyChunk chunk = chunkOf(handle);
    BlockList list = lockListOf(chunk);
    try {
      list.free(chunk, firstUnitOf(handle), units(size));
    } finally {
      list.lock().unlock();
    }
  }

  /** Grows or shrinks a block where it is. Shrinking always works. */
  public boolean resize(long handle, int oldSize, int newSize) {
    BuddyChunk chunk = chunkOf(handle);
    BlockList list = lockListOf(chunk);
    try {
      return list.resize(chunk, firstUnitOf(handle), units(oldSize), units(newSize));
    } finally {
      list.lock().unlock();
    }
  }

  private BlockList lockListOf(BuddyChunk chunk) {
    while (true) {
      int number = chunk.list; // Before the array, which has grown by the time a list has a chunk.
      BlockList list = lists[number];
      list.lock().lock();
      if (list.owns(chunk)) {
        return list;
      }
      list.lock().unlock(); // Another list took the chunk over meanwhile.
    }
  }

  /**
   * An aligned block for an arena, which counts the pages as it comes to use them, or {@link
   * Handle#NEEDS_MAPPING}.
   */
  public long reserve(int size) {
    forBitmapChunks.lock().lock();
    try {
      return forBitmapChunks.reserve(units(size));
    } finally {
      forBitmapChunks.lock().unlock();
    }
  }

  /** The size of a block that was reserved for {@code size} bytes: less at the end of an array. */
  public int reservedSize(long handle, int size) {
    return Math.min(size, chunkOf(handle).units() * UNIT - Handle.offset(handle));
  }

  /** Makes room to reserve a block. Call it with no lock held. False if the limit has none. */
  public boolean addRoomToReserve(int size) {
    return addChunk(forBitmapChunks, units(size), true);
  }

  private boolean addChunk(BlockList list, int units, boolean aligned) {
    int size = arrays ? BuddyChunk.ARRAY_SIZE : CHUNK_SIZE;
    try {
      return adopt(list, units, aligned, false)
          || mappings.map(size, mapping -> add(list, new BuddyChunk(mapping)))
          || adopt(list, units, aligned, true);
    } catch (OutOfMemoryError e) {
      if (adopt(list, units, aligned, true)) {
        return true;
      }
      throw e;
    }
  }

  private static void add(BlockList list, BuddyChunk chunk) {
    list.lock().lock();
    try {
      list.add(chunk);
    } finally {
      list.lock().unlock();
    }
  }

  private boolean adopt(BlockList list, int units, boolean aligned, boolean lastResort) {
    for (BlockList other : lists) {
      if (other != list && (lastResort || !other.inDemand) && adopt(list, other, units, aligned)) {
        return true;
      }
    }
    return false;
  }

  private static boolean adopt(BlockList list, BlockList other, int units, boolean aligned) {
    ShortLock first = list.number < other.number ? list.lock() : other.lock();
    ShortLock second = list.number < other.number ? other.lock() : list.lock();
    first.lock();
    second.lock();
    try {
      return list.adoptFrom(other, units, aligned);
    } finally {
      second.unlock();
      first.unlock();
    }
  }

  /** Marks a pass of the releaser, by which the lists measure how busy they are. */
  public void startPass() {
    for (BlockList list : lists) {
      list.lock().lock();
      list.startPass();
      list.lock().unlock();
    }
  }

  /** The bytes in blocks: those of large buffers and of the arenas' chunks. */
  public long allocatedBytes() {
    long bytes = 0;
    for (BlockList list : lists) {
      list.lock().lock();
      try {
        bytes += list.allocatedBytes();
      } finally {
        list.lock().unlock();
      }
    }
    return bytes;
  }

  public void validate() {
    for (BlockList list : lists) {
      list.lock().lock();
      try {
        list.validate();
      } finally {
        list.lock().unlock();
      }
    }
  }

  public boolean isLockedByCurrentThread() {
    return growing.isHeldByCurrentThread()
        || Arrays.stream(lists).anyMatch(list -> list.lock().isHeldByCurrentThread());
  }
}
