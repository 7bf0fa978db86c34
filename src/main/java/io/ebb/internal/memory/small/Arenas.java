package io.ebb.internal.memory.small;

import io.ebb.internal.jvm.Classes;
import io.ebb.internal.memory.large.BuddyChunks;
import io.ebb.internal.memory.space.AddressSpace;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.memory.space.Owners;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * All arenas of a pool, and the ways of chunks and slots between them.
 *
 * <p>Any thread that holds no arena's lock may call this.
 */
public final class Arenas {
  private static final int CHUNK_SIZE = 1 << 20;

  /** Where a chunk is resident as a whole, an arena for each of many loops would cost too much. */
  private static final int MOST_WITHOUT_PAGING = 4;

  static {
    Classes.initialize(MethodHandles.lookup(), ArenaChunk.class, Arena.class);
  }

  private final AddressSpace space;
  private final BuddyChunks blocks;
  private final Owners<Arena> owners = new Owners<>();
  private final AtomicInteger requests = new AtomicInteger();
  private final Predicate<Arena> addNewChunk = this::addNewChunk;
  private final int chunkSize;
  private final int[] runSizes;

  public Arenas(AddressSpace space, BuddyChunks blocks) {
    this.space = space;
    this.blocks = blocks;
    chunkSize = Math.max(CHUNK_SIZE, space.granule());
    runSizes =
        IntStream.range(0, SizeClasses.COUNT).map(c -> Run.sizeFor(c, space.pageSize())).toArray();
  }

  public BuddyChunks blocks() {
    return blocks;
  }

  public Owners<Arena> owners() {
    return owners;
  }

  /** The arena for another cache. */
  public Arena next() {
    List<Arena> all = owners.all();
    return space.isPaged() || all.size() < MOST_WITHOUT_PAGING
        ? owners.add(new Arena(this, blocks.newList()))
        : all.get(Math.floorMod(requests.getAndIncrement(), all.size()));
  }

  int runSize(int sizeClass) {
    return runSizes[sizeClass];
  }

  int pageUnits() {
    return space.pageSize() / ArenaChunk.UNIT;
  }

  ArenaChunk chunkOf(long slot) {
    return (ArenaChunk) space.mappingOf(slot).chunkAt(Handle.offset(slot));
  }

  /**
   * Gives an arena a chunk with room for a class: one that another isn't using, or else a new one.
   * It may map memory, so call it with no lock at all. False if the limit has no room.
   */
  public boolean addChunk(Arena arena, int sizeClass) {
    return owners.adoptOrAdd(arena, sizeClass, addNewChunk);
  }

  private boolean addNewChunk(Arena arena) {
    long block = blocks.reserve(chunkSize);
    if (block == Handle.OVER_LIMIT) {
      return false;
    }
    boolean added = false;
    arena.lock().lock();
    try {
      arena.prepareFor(chunkSize);
      arena.enter(new ArenaChunk(space.mappingOf(block), block));
      added = true;
      return true;
    } finally {
      arena.lock().unlock();
      if (!added) {
        blocks.free(block); // The Java heap is full.
      }
    }
  }

  /** Returns an empty chunk that has left its arena. The caller may hold that arena's lock. */
  void putBack(ArenaChunk empty) {
    empty.leaveMapping();
    blocks.free(empty.block);
  }

  /** A hint: the slot's chunk may be adopted at any time. */
  public Arena homeOf(long slot) {
    return Objects.requireNonNull(chunkOf(slot).arena);
  }

  /** How many of these slots, from the first on, lie in one run. */
  public int countInSameRun(long[] slots, int from, int to) {
    Run run = chunkOf(slots[from]).runOf(slots[from]); // It stays while one of its slots is out.
    int end = from + 1;
    while (end < to && run.contains(slots[end])) {
      end++;
    }
    return end - from;
  }

  /**
   * Returns slots to their arenas, one batch for each. It reorders them, and never fails.
   *
   * @return how many went to another arena than {@code own}
   */
  public int free(Arena own, long[] slots, int from, int to) {
    int sent = 0;
    int start = from;
    while (start < to) {
      Arena home = homeOf(slots[start]);
      int end = start + countInSameRun(slots, start, to);
      for (int i = end; i < to; i++) {
        long slot = slots[i];
        if (homeOf(slot) == home) {
          slots[i] = slots[end];
          slots[end++] = slot;
        }
      }
      if (home == own || !home.inbox.offer(slots, start, end)) {
        freeInRuns(slots, start, end);
      }
      sent += home == own ? 0 : end - start;
      start = end;
    }
    return sent;
  }

  void freeInRuns(long[] slots, int from, int to) {
    for (int next = from; next < to; ) {
      Arena home = homeOf(slots[next]);
      home.lock().lock();
      try {
        next = home.freeOwnSlots(slots, next, to); // None, if the chunk was adopted meanwhile.
      } finally {
        home.lock().unlock();
      }
    }
  }

  /** Takes in what was sent home, so that no owner has to wake for it. */
  public void drainInboxes() {
    for (Arena arena : owners.all()) {
      arena.inbox.drain(this, null);
    }
  }
}
