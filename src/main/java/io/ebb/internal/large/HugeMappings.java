package io.ebb.internal.large;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.os.Os;
import io.ebb.internal.space.ByMapping;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Invariants;
import io.ebb.internal.space.Mapping;
import io.ebb.internal.space.Mappings;
import io.ebb.internal.space.Sweepable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The mappings for buffers that no block can hold. A free one is kept for the next such buffer.
 *
 * <p>Any thread may call this. It searches a plain list: each entry stands for megabytes.
 */
public final class HugeMappings implements Sweepable<HugeMapping> {
  private final Mappings mappings;
  private final ShortLock lock = new ShortLock();
  private final ArrayList<HugeMapping> all = new ArrayList<>();
  private final ByMapping<HugeMapping> byMapping = new ByMapping<>();

  public HugeMappings(Mappings mappings) {
    this.mappings = mappings;
  }

  /** A mapping for a buffer, {@link Handle#NONE} or {@link Handle#UNMAPPED}. */
  public long allocate(int size) {
    lock.lock();
    try {
      HugeMapping huge = smallestFree(size);
      if (huge == null) {
        return Handle.UNMAPPED;
      }
      if (!huge.mapping().use(0, size)) {
        return Handle.NONE;
      }
      huge.setUsed(size);
      return Handle.of(huge.mapping().id(), Handle.HUGE, 0);
    } finally {
      lock.unlock();
    }
  }

  private @Nullable HugeMapping smallestFree(int size) {
    HugeMapping best = null;
    for (HugeMapping huge : all) {
      if (huge.usedBytes == 0
          && !huge.withdrawn
          && suits(huge, size)
          && (best == null || huge.size() < best.size())) {
        best = huge;
      }
    }
    return best;
  }

  private boolean suits(HugeMapping huge, int size) {
    return size <= huge.size() && (mappings.isPaged() || size >= huge.size() / 2);
  }

  /** Maps room for a buffer. Call it with no lock held. False if the limit has no room. */
  public boolean addMapping(int size, boolean growing) {
    int roomy = roomySize(size, growing);
    return (roomy > size && tryMap(roomy)) || mappings.map(size, this::add);
  }

  private boolean tryMap(int size) {
    try {
      return mappings.map(size, this::add);
    } catch (OutOfMemoryError e) {
      return false; // The OS may still have room for the bare size.
    }
  }

  // Netty grows a big buffer by 4 MiB at a time. Room in proportion keeps the copying linear.
  private int roomySize(int size, boolean growing) {
    long roomy;
    if (mappings.isPaged()) {
      // Untouched addresses cost nothing, and few distinct sizes make reuse likely.
      roomy = 2 * Long.highestOneBit(size - 1L);
      // A move needs both copies at once, so a buffer this near the limit must never have to.
      long limit = mappings.limit().max();
      roomy = roomy > limit / 4 ? limit : roomy;
    } else {
      roomy = growing ? size + size / 2L : size;
    }
    return (int) Math.min(roomy, Os.MAX_REGION_SIZE);
  }

  private void add(Mapping mapping) {
    HugeMapping huge = new HugeMapping(mapping);
    lock.lock();
    try {
      all.ensureCapacity(all.size() + 1);
      byMapping.set(mapping.id(), 1, huge);
      all.add(huge);
    } finally {
      lock.unlock();
    }
  }

  private HugeMapping of(long handle) {
    return byMapping.get(Handle.mapping(handle));
  }

  public void free(long handle) {
    lock.lock();
    try {
      of(handle).setUsed(0);
    } finally {
      lock.unlock();
    }
  }

  /** Grows or shrinks a buffer where it is. Shrinking always works. */
  public boolean resize(long handle, int newSize) {
    HugeMapping huge = of(handle);
    lock.lock();
    try {
      if (newSize > huge.usedBytes
          && (huge.withdrawn || newSize > huge.size() || !huge.mapping().use(0, newSize))) {
        return false;
      }
      huge.setUsed(Math.max(newSize, 1));
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Whether a buffer that shrinks to {@code size} should leave its mapping to a bigger one. */
  public boolean isTooBigFor(long handle, int size) {
    return !suits(of(handle), size);
  }

  @Override
  public ShortLock lock() {
    return lock;
  }

  @Override
  public List<HugeMapping> pieces() {
    List<HugeMapping> newestFirst = new ArrayList<>(all);
    Collections.reverse(newestFirst);
    return newestFirst;
  }

  @Override
  public void setWithdrawn(HugeMapping huge, boolean withdrawn) {
    huge.withdrawn = withdrawn;
  }

  @Override
  public boolean removeIfEmpty(HugeMapping huge) {
    if (huge.usedBytes > 0) {
      return false;
    }
    all.remove(huge);
    byMapping.set(huge.mapping().id(), 1, null);
    return true;
  }

  public long allocatedBytes() {
    lock.lock();
    try {
      return all.stream().mapToLong(huge -> huge.usedBytes).sum();
    } finally {
      lock.unlock();
    }
  }

  public void validate() {
    lock.lock();
    try {
      for (HugeMapping huge : all) {
        Invariants.check(!huge.withdrawn, "a huge mapping stayed out of circulation");
        if (huge.usedBytes > 0) {
          huge.mapping().validateInUse(0, huge.usedBytes);
        }
      }
    } finally {
      lock.unlock();
    }
  }
}
