package io.ebb.internal.large;

import static io.ebb.internal.large.HugeMapping.NO_GAP;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.large.HugeMapping.Section;
import io.ebb.internal.os.Os;
import io.ebb.internal.space.ByMapping;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Mapping;
import io.ebb.internal.space.Mappings;
import io.ebb.internal.space.Sweepable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The mappings for buffers that no block can hold.
 *
 * <p>Where pages go back one by one, a buffer takes the first gap that fits. So any size reuses the
 * pages and addresses that other sizes left. A region that goes back only as a whole holds one
 * buffer at a time.
 *
 * <p>Any thread may call this. It searches plain lists: each entry stands for megabytes.
 */
public final class HugeMappings implements Sweepable<Section> {
  /** Netty grows a big buffer by 4 MiB at a time. Room in proportion keeps the copying linear. */
  private static final int ROOM_TO_GROW = 4;

  /** Up to this size, Netty's next step would outgrow half as much room again in any case. */
  private static final int LAST_DOUBLING = 8 << 20;

  private static final int SMALLEST_SHARED = 32 << 20;

  private final Mappings mappings;
  private final ShortLock lock = new ShortLock();
  private final ArrayList<HugeMapping> all = new ArrayList<>();
  private final ByMapping<HugeMapping> byMapping = new ByMapping<>();

  /** Linked now, since a lambda's first use takes Java heap and fails as an InternalError. */
  private final Consumer<Mapping> owner = this::add;

  /** Written under the lock. */
  private volatile long mappedBytes;

  public HugeMappings(Mappings mappings) {
    this.mappings = mappings;
  }

  /**
   * Memory for a buffer, or {@link Handle#OVER_LIMIT} if the limit has no room. Call it with no
   * lock held: it may map more.
   */
  public long allocate(int size, boolean growing) {
    if (size > mappings.limit().max()) {
      return Handle.OVER_LIMIT;
    }
    int room = roomFor(size, growing);
    long handle = place(size, room, true);
    // Another thread can take what was mapped for this one.
    while (handle == Handle.NEEDS_MAPPING) {
      // Strict overcommit counts addresses. Beyond twice the limit, they go before room to grow.
      boolean scarce = mappedBytes / 2 >= mappings.limit().max();
      handle = scarce ? place(size, size, false) : Handle.NEEDS_MAPPING;
      if (handle == Handle.NEEDS_MAPPING) {
        handle = tryMap(mappingSizeFor(room)) ? place(size, room, true) : placeTightly(size);
      }
    }
    return handle;
  }

  /** For when the OS or the limit has no more than the bare size. */
  private long placeTightly(int size) {
    long handle = place(size, size, false);
    if (handle != Handle.NEEDS_MAPPING) {
      return handle;
    }
    return mappings.map(size, owner) ? place(size, size, false) : Handle.OVER_LIMIT;
  }

  private int roomFor(int size, boolean growing) {
    long room;
    if (mappings.isPaged()) {
      room = growing ? (long) ROOM_TO_GROW * size : size;
      // A move needs both copies at once, so a buffer this near the limit must never have to.
      room = room > mappings.limit().max() / 4 ? mappings.limit().max() : room;
    } else {
      room = growing ? size + size / (size > LAST_DOUBLING ? 2L : 8L) : size;
    }
    return (int) Math.min(room, Os.MAX_REGION_SIZE);
  }

  /** Each shared mapping doubles the addresses, so that larger buffers fit into earlier ones. */
  private int mappingSizeFor(int room) {
    long doubling = Math.min(Math.max(SMALLEST_SHARED, mappedBytes), mappings.limit().max());
    return mappings.isPaged() ? (int) Math.max(room, Math.min(doubling, 1 << 30)) : room;
  }

  private boolean tryMap(int size) {
    try {
      return mappings.map(size, owner);
    } catch (OutOfMemoryError e) {
      return false;
    }
  }

  private void add(Mapping mapping) {
    HugeMapping huge = new HugeMapping(mapping, mappings.pageSize(), mappings.isPaged());
    lock.lock();
    try {
      all.ensureCapacity(all.size() + 1);
      byMapping.set(mapping.id(), 1, huge);
      all.add(huge);
      count(mapping.mappedBytes());
    } finally {
      lock.unlock();
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the lock.
  private void count(long bytes) {
    mappedBytes += bytes;
  }

  private long place(int size, int room, boolean respectsRoom) {
    lock.lock();
    try {
      if (!mappings.isPaged()) {
        HugeMapping huge = smallestEmpty(size, Math.max(room, size + size / 4L));
        return huge == null ? Handle.NEEDS_MAPPING : put(huge, 0, size, size);
      }
      for (int i = 0; i < all.size(); i++) {
        // A growing buffer starts in the largest mapping, or it would outgrow the same one each
        // time.
        HugeMapping huge = all.get(room > size ? all.size() - 1 - i : i);
        int start = huge.firstGap(room, respectsRoom);
        if (start != NO_GAP) {
          return put(huge, start, size, room);
        }
      }
      return Handle.NEEDS_MAPPING;
    } finally {
      lock.unlock();
    }
  }

  private static long put(HugeMapping huge, int start, int size, int room) {
    return huge.add(start, size, room)
        ? Handle.of(huge.mapping.id(), Handle.HUGE, start)
        : Handle.OVER_LIMIT;
  }

  private @Nullable HugeMapping smallestEmpty(int size, long most) {
    HugeMapping best = null;
    for (HugeMapping huge : all) {
      if (huge.isEmpty()
          && size <= huge.mapping.size()
          && huge.mapping.size() <= most
          && (best == null || huge.mapping.size() < best.mapping.size())) {
        best = huge;
      }
    }
    return best;
  }

  /** Whether a buffer that shrinks to {@code size} should leave its mapping to a bigger one. */
  public boolean isTooBigFor(long handle, int size) {
    return !mappings.isPaged() && size < of(handle).mapping.size() / 2;
  }

  private HugeMapping of(long handle) {
    return byMapping.get(Handle.mapping(handle));
  }

  public void free(long handle) {
    lock.lock();
    try {
      of(handle).remove(Handle.hugeStart(handle));
    } finally {
      lock.unlock();
    }
  }

  /** Grows or shrinks a buffer where it is. Shrinking always works. */
  public boolean resize(long handle, int newSize) {
    lock.lock();
    try {
      return of(handle).resize(Handle.hugeStart(handle), newSize);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public ShortLock lock() {
    return lock;
  }

  @Override
  public List<Section> pieces() {
    List<Section> lastFirst = new ArrayList<>();
    for (HugeMapping huge : all) {
      lastFirst.addAll(huge.sections);
    }
    Collections.reverse(lastFirst);
    return lastFirst;
  }

  @Override
  public void setWithdrawn(Section section, boolean withdrawn) {
    section.whole().withdrawn = withdrawn ? section : null;
  }

  /** The first section stands for its mapping, since a sweep comes to that one last. */
  @Override
  public boolean isEmptyMapping(Section section) {
    return section.start == 0 && section.whole().isEmpty();
  }

  @Override
  public void remove(Section section) {
    all.remove(section.whole());
    byMapping.set(section.mapping().id(), 1, null);
    count(-section.mapping().mappedBytes());
  }

  public long allocatedBytes() {
    lock.lock();
    try {
      return all.stream().mapToLong(HugeMapping::usedBytes).sum();
    } finally {
      lock.unlock();
    }
  }

  public void validate() {
    lock.lock();
    try {
      all.forEach(HugeMapping::validate);
    } finally {
      lock.unlock();
    }
  }
}
