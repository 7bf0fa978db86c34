package io.ebb.internal.small;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.large.BuddyChunks;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Mappings;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All arenas of a pool. An arena outlives its owner until it is empty, or a new owner takes it
 * over.
 *
 * <p>Any thread may call this.
 */
public final class Arenas {
  static {
    // Now, because an initializer that meets a full Java heap leaves its class broken for good.
    try {
      MethodHandles.lookup().ensureInitialized(ArenaChunk.class);
    } catch (IllegalAccessException e) {
      throw new LinkageError("A class can't reach its own package", e);
    }
  }

  private final Mappings mappings;
  private final BuddyChunks blocks;
  private final ChunkSupply supply;
  private final int[] runSizes;
  private final ShortLock lock = new ShortLock();

  /** Replaced under the lock, never changed. An arena is here while it has an owner or a chunk. */
  private volatile @Nullable Arena[] byNumber = {};

  public Arenas(Mappings mappings, BuddyChunks blocks) {
    int pageSize = mappings.pageSize();
    this.mappings = mappings;
    this.blocks = blocks;
    this.supply = new ChunkSupply(blocks, pageSize);
    this.runSizes =
        IntStream.range(0, SizeClasses.COUNT).map(c -> Run.sizeFor(c, pageSize)).toArray();
  }

  public Arena adopt(String owner) {
    lock.lock();
    try {
      int number = byNumber.length;
      for (int index = number - 1; index >= 0; index--) {
        Arena arena = byNumber[index];
        if (arena == null) {
          number = index;
        } else if (arena.owner == null) {
          arena.owner = owner;
          return arena;
        }
      }
      Arena arena = new Arena(number, mappings, supply, runSizes, blocks.listOf(number));
      arena.owner = owner;
      @Nullable Arena[] next = Arrays.copyOf(byNumber, Math.max(byNumber.length, number + 1));
      next[number] = arena;
      byNumber = next;
      return arena;
    } finally {
      lock.unlock();
    }
  }

  public void abandon(Arena arena) {
    lock.lock();
    try {
      arena.owner = null;
    } finally {
      lock.unlock();
    }
  }

  public void forgetEmptyOrphans() {
    lock.lock();
    try {
      @Nullable Arena[] next = byNumber.clone();
      for (Arena arena : byNumber) {
        if (arena != null && arena.owner == null && arena.isEmpty()) {
          next[arena.number] = null;
        }
      }
      byNumber = next;
    } finally {
      lock.unlock();
    }
  }

  /** Makes room for another bitmap chunk, with no lock held. False if the limit has none. */
  public boolean addRoom() {
    return supply.addRoom();
  }

  /** Says that these neighbouring slots will soon be written. Call it with no lock held. */
  public void beforeWrite(long firstSlot, int length) {
    supply.chunkOf(firstSlot).mapping().beforeWrite(Handle.offset(firstSlot), length);
  }

  public List<Arena> all() {
    return Arrays.stream(byNumber).filter(Objects::nonNull).toList();
  }

  /** The arena that a slot came from. */
  public Arena homeOf(long handle) {
    return Objects.requireNonNull(byNumber[supply.chunkOf(handle).arena]);
  }

  /**
   * Returns slots to their arenas, one batch for each. It reorders them.
   *
   * @return how many went to another arena than {@code own}
   */
  public int free(Arena own, long[] slots, int from, int to) {
    int sent = 0;
    int start = from;
    while (start < to) {
      Arena home = own.isHomeOf(slots[start]) ? own : homeOf(slots[start]);
      int end = start + 1;
      for (int i = end; i < to; i++) {
        long slot = slots[i];
        if (Handle.inSameRun(slot, slots[end - 1]) || home.isHomeOf(slot)) {
          slots[i] = slots[end];
          slots[end++] = slot;
        }
      }
      if (home == own) {
        home.freeSlots(slots, start, end);
      } else {
        home.sendHome(slots, start, end);
        sent += end - start;
      }
      start = end;
    }
    return sent;
  }

  public boolean isLockedByCurrentThread() {
    return lock.isHeldByCurrentThread()
        || all().stream().anyMatch(arena -> arena.lock().isHeldByCurrentThread());
  }
}
