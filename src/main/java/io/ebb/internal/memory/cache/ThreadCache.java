package io.ebb.internal.memory.cache;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.memory.heap.HeapSlot;
import io.ebb.internal.memory.small.Arena;
import io.ebb.internal.memory.small.Arenas;
import io.ebb.internal.memory.small.SizeClasses;
import io.ebb.internal.memory.space.Handle;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one thread needs for a small buffer: stacks of free slots, and its counts. Only the
 * owner calls this. That is an event loop, or whoever holds a stripe's lock.
 */
public final class ThreadCache {
  /** The event loop's thread. Null for a stripe, and while the cache is vacant. */
  @Nullable Thread thread;

  /** Null unless this is a stripe. */
  final @Nullable ShortLock stripeLock;

  /** Whose it is, for the dump. Null while it is vacant: it then passes to the next loop. */
  volatile @Nullable String name;

  final Arena arena;
  final SlotStacks slots;
  final ArrayStacks arrays;

  final Counts counts = new Counts();
  final BlockStack blocks;

  /** For whoever has acquired this cache. */
  final ShortPath path;

  /** Those that the loop has opened. Weak, since each leads to an allocator. */
  private final List<WeakReference<ShortPath>> paths = new ArrayList<>();

  /** A cache with no budget for its slots is a stripe. */
  ThreadCache(Arenas arenas, @Nullable CacheBudget slotBudget, ArrayStacks arrays) {
    this.arena = arenas.next();
    this.slots = new SlotStacks(arenas, arena, counts, slotBudget);
    this.arrays = arrays;
    this.blocks = new BlockStack(arenas.blocks(), slots);
    this.path = new ShortPath(this);
    this.stripeLock = slotBudget == null ? ShortLock.padded() : null;
  }

  /** Lets the event loop use a path to this cache, until it ends. Only that loop may call this. */
  public void open(ShortPath opened) {
    paths.removeIf(other -> other.refersTo(null));
    paths.add(new WeakReference<>(opened));
    opened.thread = thread;
  }

  /** A slot, or {@link Handle#OVER_LIMIT} or {@link Handle#NEEDS_CHUNK}. The caller counts. */
  public long takeSlot(int size) {
    return slots.take(SizeClasses.of(size));
  }

  public @Nullable HeapSlot takeArray(int size) {
    return arrays.take(SizeClasses.of(size));
  }

  /** A cached block of just this size, or {@link Handle#NOT_CACHED}. */
  public long takeBlock(int size) {
    return blocks.take(size);
  }

  public boolean offerBlock(long block) {
    return blocks.offer(block);
  }

  public void putSlot(long slot) {
    slots.put(slot);
  }

  public void putArray(HeapSlot slot) {
    arrays.put(slot);
  }

  public Counts counts() {
    return counts;
  }

  public Arena arena() {
    return arena;
  }

  /** Only the owner may call this, or anyone once it is dead. It needs no Java heap. */
  void vacate() {
    while (!paths.isEmpty()) {
      ShortPath opened = paths.remove(paths.size() - 1).get();
      if (opened != null) {
        opened.thread = null;
      }
    }
    flush();
    thread = null;
    name = null;
  }

  void flush() {
    blocks.flush();
    slots.flush();
    arrays.flush();
  }

  /** Any thread may call this. */
  boolean isEmpty() {
    return cachedDirectBytes() + arrays.cachedBytes() == 0;
  }

  long cachedDirectBytes() {
    return slots.cachedBytes() + blocks.cachedBytes();
  }
}
