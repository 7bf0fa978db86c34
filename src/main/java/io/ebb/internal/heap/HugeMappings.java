package io.ebb.internal.heap;

import io.ebb.internal.os.Os;
import io.ebb.internal.release.Sweep;
import java.util.ArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The mappings for buffers above 4 MiB. A free one is kept for the next such buffer.
 *
 * <p>Any thread may call this. It searches a plain list: each entry stands for megabytes.
 */
final class HugeMappings {
  private final Mappings mappings;
  private final ArrayList<HugeMapping> all = new ArrayList<>();

  HugeMappings(Mappings mappings) {
    this.mappings = mappings;
  }

  /** A mapping for a buffer, or {@link Handle#NONE} if the limit has no room. */
  synchronized long allocate(int size, boolean growing) {
    HugeMapping mapping = smallestFree(size);
    if (mapping == null) {
      mapping = add(size, growing);
    }
    if (mapping == null || !mapping.use(0, size)) {
      return Handle.NONE;
    }
    setUsed(mapping, size);
    return Handle.of(mapping, Handle.HUGE, 0);
  }

  private @Nullable HugeMapping smallestFree(int size) {
    HugeMapping best = null;
    for (HugeMapping mapping : all) {
      if (mapping.usedBytes == 0
          && !mapping.withdrawn
          && suits(mapping, size)
          && (best == null || mapping.region().size() < best.region().size())) {
        best = mapping;
      }
    }
    return best;
  }

  private boolean suits(HugeMapping mapping, int size) {
    int available = mapping.region().size();
    return size <= available && (mappings.isPaged() || size >= available / 2);
  }

  private @Nullable HugeMapping add(int size, boolean growing) {
    if (size > mappings.limit().max()) {
      return null;
    }
    all.ensureCapacity(all.size() + 1);
    int roomy = roomySize(size, growing);
    HugeMapping mapping = roomy > size ? tryMap(roomy) : null;
    if (mapping == null) {
      mapping = mappings.map(size, HugeMapping::new);
    }
    if (mapping != null) {
      mapping.needsSweep = true;
      all.add(mapping);
    }
    return mapping;
  }

  private @Nullable HugeMapping tryMap(int size) {
    try {
      return mappings.map(size, HugeMapping::new);
    } catch (OutOfMemoryError e) {
      return null; // The OS may still have room for the bare size.
    }
  }

  // Netty grows a big buffer by 4 MiB at a time. Room in proportion keeps the copying linear.
  private int roomySize(int size, boolean growing) {
    long roomy;
    if (mappings.isPaged()) {
      // Untouched addresses cost nothing, and few distinct sizes make reuse likely.
      roomy = 2 * Long.highestOneBit(size - 1L);
    } else {
      roomy = growing ? size + size / 2L : size;
    }
    return (int) Math.min(roomy, Os.MAX_REGION_SIZE);
  }

  synchronized void free(long handle) {
    setUsed(mappings.hugeMappingOf(handle), 0);
  }

  /** Grows or shrinks a buffer where it is. Shrinking always works. */
  synchronized boolean resize(long handle, int newSize) {
    HugeMapping mapping = mappings.hugeMappingOf(handle);
    if (newSize > mapping.usedBytes
        && (mapping.withdrawn || newSize > mapping.region().size() || !mapping.use(0, newSize))) {
      return false;
    }
    setUsed(mapping, Math.max(newSize, 1));
    return true;
  }

  /** Whether a buffer that shrinks to {@code size} should leave its mapping to a bigger one. */
  boolean isTooBigFor(long handle, int size) {
    return size <= BuddyChunk.SIZE || !suits(mappings.hugeMappingOf(handle), size);
  }

  private static void setUsed(HugeMapping mapping, int size) {
    mapping.usedBytes = size;
    mapping.needsSweep = true;
  }

  /** See {@link BuddyChunks#sweep}. */
  void sweep(Sweep sweep, boolean dropEmpty) {
    // Backwards, so that a drop moves nothing that is still to come. Only sweeps remove entries.
    for (int index = count() - 1; index >= 0; index--) {
      HugeMapping mapping = withdrawIfDue(index, sweep, dropEmpty);
      if (mapping != null) {
        try {
          sweep.giveBack(mapping.region());
        } finally {
          putBack(index, sweep, dropEmpty);
        }
      }
    }
  }

  private synchronized int count() {
    return all.size();
  }

  private synchronized @Nullable HugeMapping withdrawIfDue(
      int index, Sweep sweep, boolean dropEmpty) {
    HugeMapping mapping = all.get(index);
    if (mapping.needsSweep) {
      sweep.begin(mapping.pages());
      sweep.freeRange(mapping.usedBytes, mapping.mappedBytes() - mapping.usedBytes);
      mapping.needsSweep = sweep.hasWaitingPages();
      if (mappings.isPaged() && sweep.hasDuePages()) {
        mapping.withdrawn = true;
        return mapping;
      }
    }
    if (dropEmpty || !(mappings.isPaged() || mapping.needsSweep)) {
      dropIfFree(index, sweep);
    }
    return null;
  }

  private synchronized void putBack(int index, Sweep sweep, boolean dropEmpty) {
    HugeMapping mapping = all.get(index);
    mapping.commit(sweep);
    mapping.needsSweep |= sweep.hasWaitingPages();
    mapping.withdrawn = false;
    if (dropEmpty) {
      dropIfFree(index, sweep);
    }
  }

  private void dropIfFree(int index, Sweep sweep) {
    if (all.get(index).usedBytes == 0) {
      mappings.drop(all.remove(index), sweep);
    }
  }

  synchronized long allocatedBytes() {
    return all.stream().mapToLong(mapping -> mapping.usedBytes).sum();
  }

  synchronized void validate() {
    for (HugeMapping mapping : all) {
      Invariants.check(!mapping.withdrawn, "a huge mapping stayed out of circulation");
      if (mapping.usedBytes > 0) {
        mapping.validateInUse(0, mapping.usedBytes);
      }
    }
  }
}
