package io.ebb.internal.memory.large;

import static io.ebb.internal.memory.large.BuddyChunk.UNIT;

import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.memory.space.AddressSpace;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.memory.space.Owners;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;

/**
 * The buddy chunks of a pool, in one list for all bitmap chunks and one that all buffers share. An
 * arena turns to a list of its own only while it keeps meeting others on the shared one: with a
 * list each, 16 loops that churn hold a quarter more. A list that runs out adopts a chunk that
 * another isn't using, before it takes a new one.
 *
 * <p>Any thread may call this. Allocating may map memory, so it must be done with no lock held.
 */
public final class BuddyChunks {
  /** The size of a chunk, and so of the largest block. */
  public static final int CHUNK_SIZE = BuddyChunk.SIZE;

  private static final int MOST_COLLISIONS = 16;

  private static final OutOfLine<BlockList, AddressSpace> CARVE =
      new OutOfLine<>((list, unused, units, room) -> list.carve(units, room));

  private final AddressSpace space;
  private final Owners<BlockList> lists = new Owners<>();
  private final BlockList forBitmapChunks;
  private final BlockList shared;

  /** Linked now, since a lambda's first use takes Java heap and fails as an InternalError. */
  private final Predicate<BlockList> addNewChunk = this::addNewChunk;

  public BuddyChunks(AddressSpace space) {
    this.space = space;
    forBitmapChunks = lists.add(new BlockList(lists, space, true));
    shared = newList();
  }

  public BlockList newList() {
    return lists.add(new BlockList(lists, space, false));
  }

  public Owners<BlockList> lists() {
    return lists;
  }

  public static int sizeOf(long block) {
    return Handle.units(block) * UNIT;
  }

  /** The size of the block that a buffer gets. */
  public int blockSizeFor(int size) {
    return unitsFor(size) * UNIT;
  }

  private int unitsFor(int size) {
    return ((Math.max(size, 1) + space.pageSize() - 1) & -space.pageSize()) / UNIT;
  }

  /** An aligned block for a bitmap chunk, whose pages aren't counted yet, or as below. */
  public long reserve(int size) {
    return carve(forBitmapChunks, forBitmapChunks, size, size);
  }

  /**
   * A block for a buffer, or {@link Handle#OVER_LIMIT}.
   *
   * @param own the list of the caller's arena
   * @param room how much free space to look for, so that the buffer can grow in place
   */
  public long allocate(BlockList own, int size, int room) {
    return carve(own.collisions < MOST_COLLISIONS ? shared : own, own, size, room);
  }

  private long carve(BlockList list, BlockList own, int size, int room) {
    int units = unitsFor(size);
    long handle;
    do { // Another thread can take the chunk that was added for this one.
      if (!list.lock().tryLock()) {
        own.collisions = Math.min(MOST_COLLISIONS, own.collisions + 1);
        list.lock().lock();
      }
      try {
        handle = CARVE.call(list, space, units, unitsFor(room));
      } finally {
        list.lock().unlock();
      }
    } while (handle == Handle.NEEDS_CHUNK && lists.adoptOrAdd(list, units, addNewChunk));
    return handle == Handle.NEEDS_CHUNK ? Handle.OVER_LIMIT : handle;
  }

  private boolean addNewChunk(BlockList list) {
    long span = space.reserve(CHUNK_SIZE);
    if (span == Handle.OVER_LIMIT) {
      return false;
    }
    boolean added = false;
    list.lock().lock();
    try {
      list.add(new BuddyChunk(space.mappingOf(span), span));
      added = true;
      return true;
    } finally {
      list.lock().unlock();
      if (!added) {
        space.free(span); // The Java heap is full.
      }
    }
  }

  /** Frees the block of a buffer, or one that was reserved. It needs no Java heap. */
  public void free(long block) {
    BuddyChunk chunk = chunkOf(block);
    BlockList list = lockListOf(chunk);
    try {
      list.free(chunk, chunk.firstUnitOf(block), Handle.units(block));
    } finally {
      list.lock().unlock();
    }
  }

  /** Resizes a block where it is: its new handle, or {@link Handle#OVER_LIMIT} if it can't grow. */
  public long resize(long block, int newSize) {
    BuddyChunk chunk = chunkOf(block);
    int first = chunk.firstUnitOf(block);
    int oldUnits = Handle.units(block);
    int units = unitsFor(newSize);
    BlockList list = lockListOf(chunk);
    try {
      if (units < oldUnits) {
        list.free(chunk, first + units, oldUnits - units);
      }
      return units <= oldUnits || list.grow(chunk, first + oldUnits, units - oldUnits)
          ? chunk.blockAt(first, units)
          : Handle.OVER_LIMIT;
    } finally {
      list.lock().unlock();
    }
  }

  private BuddyChunk chunkOf(long block) {
    return (BuddyChunk) space.mappingOf(block).chunkAt(Handle.offset(block));
  }

  private static BlockList lockListOf(BuddyChunk chunk) {
    while (true) {
      BlockList list = Objects.requireNonNull(chunk.list);
      list.lock().lock();
      if (list.owns(chunk)) {
        return list;
      }
      list.lock().unlock(); // Another list adopted the chunk meanwhile.
    }
  }

  public long chunkBytes() {
    return sum(BlockList::chunkBytes);
  }

  public long freeBytes() {
    return sum(BlockList::freeBytes);
  }

  public void validate() {
    sum(
        list -> {
          list.validate();
          return 0;
        });
  }

  private long sum(ToLongFunction<BlockList> figure) {
    long sum = 0;
    for (BlockList list : lists.all()) {
      list.lock().lock();
      try {
        sum += figure.applyAsLong(list);
      } finally {
        list.lock().unlock();
      }
    }
    return sum;
  }
}
