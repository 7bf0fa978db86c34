package io.ebb.internal.pool;

import io.ebb.internal.cache.Caches;
import io.ebb.internal.large.BuddyChunks;
import io.ebb.internal.large.HugeMappings;
import io.ebb.internal.os.Os;
import io.ebb.internal.small.Arenas;
import io.ebb.internal.small.SizeClasses;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Mappings;

/**
 * Which tier serves a size, and which one a handle goes back to:
 *
 * <pre>
 *   ≤ 64 KiB   a slot, through a cache
 *   ≤ 4 MiB    a block of a buddy chunk
 *   above      whole pages of a huge mapping
 * </pre>
 *
 * <p>Any thread may call this. It maps memory as needed, but gives up at the limit.
 */
record Tiers(
    Mappings mappings, Caches caches, Arenas arenas, BuddyChunks blocks, HugeMappings huge) {

  /** A growing buffer looks for this many times its size, to make its next steps in place. */
  private static final int ROOM_TO_GROW = 8;

  /**
   * Memory of a size, or {@link Handle#OVER_LIMIT}.
   *
   * @param live the capacity of the buffer, which is counted in
   */
  long allocate(int size, int live, boolean growing) {
    if (size <= SizeClasses.MAX_SIZE) {
      return allocateSlot(size, live);
    }
    long handle =
        size <= blocks.maxSize() ? allocateBlock(size, growing) : allocateHuge(size, growing);
    if (handle != Handle.OVER_LIMIT) {
      caches.countAllocated(live);
    }
    return handle;
  }

  private long allocateSlot(int size, int live) {
    long handle = caches.allocateSlot(size, live);
    // Another thread can take what was mapped for this one.
    while (handle == Handle.NEEDS_MAPPING) {
      handle = arenas.addRoom() ? caches.allocateSlot(size, live) : Handle.OVER_LIMIT;
    }
    return handle;
  }

  private long allocateBlock(int size, boolean growing) {
    boolean roomy = growing && mappings.isPaged();
    int room = roomy ? Math.min(BuddyChunks.CHUNK_SIZE, ROOM_TO_GROW * size) : size;
    return blocks.allocate(caches.arena().blocks(), size, room);
  }

  private long allocateHuge(int size, boolean growing) {
    if (size > Os.MAX_REGION_SIZE) {
      throw new OutOfMemoryError(
          "A buffer of " + size + " bytes was requested; the largest is " + Os.MAX_REGION_SIZE);
    }
    return huge.allocate(size, growing);
  }

  void free(long handle, int size, int live) {
    if (Handle.isSlot(handle)) {
      caches.freeSlot(handle, live);
      return;
    }
    if (Handle.kind(handle) == Handle.BLOCK) {
      blocks.free(handle, size);
    } else {
      huge.free(handle);
    }
    caches.countFreed(live);
  }

  int reservedSize(long handle, int size) {
    return switch (Handle.kind(handle)) {
      case Handle.BLOCK -> blocks.blockSize(size);
      case Handle.HUGE -> size;
      default -> SizeClasses.size(Handle.kind(handle));
    };
  }

  boolean resize(long handle, int oldSize, int newSize) {
    return switch (Handle.kind(handle)) {
      case Handle.BLOCK ->
          newSize <= BuddyChunks.CHUNK_SIZE && blocks.resize(handle, oldSize, newSize);
      case Handle.HUGE -> huge.resize(handle, newSize);
      default ->
          newSize <= SizeClasses.size(Handle.kind(handle))
              && (newSize <= oldSize || !isMisaligned(handle, newSize));
    };
  }

  boolean isTooBigFor(long handle, int size) {
    int kind = Handle.kind(handle);
    return switch (kind) {
      case Handle.BLOCK -> size <= SizeClasses.MAX_SIZE;
      case Handle.HUGE -> size <= blocks.maxSize() || huge.isTooBigFor(handle, size);
      default ->
          SizeClasses.of(size) != kind
              && (size <= SizeClasses.size(kind) / 2 || isMisaligned(handle, size));
    };
  }

  /** A buffer of whole pages must start on one, for {@code O_DIRECT}. Only a slot may not. */
  private boolean isMisaligned(long slot, int size) {
    int inPage = mappings.pageSize() - 1;
    return (size & inPage) == 0 && (Handle.offset(slot) & inPage) != 0;
  }
}
