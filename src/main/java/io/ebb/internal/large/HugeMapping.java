package io.ebb.internal.large;

import io.ebb.internal.page.EmptyPages;
import io.ebb.internal.space.Invariants;
import io.ebb.internal.space.Mapping;
import io.ebb.internal.space.Sweepable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A mapping that huge buffers share, each on whole pages. Guarded by {@link HugeMappings}.
 *
 * <pre>
 *   | buffer | buffer · · room to grow · · |    free    | buffer |
 *   | section | section | section | section | section | section |     as the releaser sees it
 * </pre>
 */
final class HugeMapping {
  static final int NO_GAP = -1;

  /**
   * One buffer. Others keep out of its {@code room} for as long as there are addresses to spare.
   */
  private static final class Extent {
    final int start;
    final int room;
    int size;

    Extent(int start, int size, int room) {
      this.start = start;
      this.size = size;
      this.room = room;
    }
  }

  /** A stretch that is swept as one, so that the rest stays in use during the system call. */
  final class Section implements Sweepable.Piece {
    final long start;
    private final long end;
    private boolean needsSweep = true;

    private Section(long start, long end) {
      this.start = start;
      this.end = end;
    }

    HugeMapping whole() {
      return HugeMapping.this;
    }

    @Override
    public Mapping mapping() {
      return mapping;
    }

    @Override
    public void reportFree(EmptyPages empty) {
      long free = start;
      for (Extent extent : extents) {
        if (extent.start < end) {
          empty.freeRange(free, Math.max(0, extent.start - free));
          free = Math.max(free, (long) extent.start + extent.size);
        }
      }
      empty.freeRange(free, Math.max(0, end - free));
    }

    @Override
    public boolean needsSweep() {
      return needsSweep;
    }

    @Override
    public void setNeedsSweep(boolean needsSweep) {
      this.needsSweep = needsSweep;
    }
  }

  final Mapping mapping;
  final List<Section> sections = new ArrayList<>();

  /** Only one sweep runs at a time. */
  @Nullable Section withdrawn;

  private final int pageSize;
  private final long sectionSize;

  /** In the order of their addresses. Its loops go by index where a release may run them. */
  private final ArrayList<Extent> extents = new ArrayList<>();

  HugeMapping(Mapping mapping, int pageSize, boolean paged) {
    this.mapping = mapping;
    this.pageSize = pageSize;
    this.sectionSize = paged ? Sweepable.PIECE_SIZE : mapping.mappedBytes();
    for (long start = 0; start < mapping.mappedBytes(); start += sectionSize) {
      sections.add(new Section(start, Math.min(start + sectionSize, mapping.mappedBytes())));
    }
  }

  boolean isEmpty() {
    return extents.isEmpty();
  }

  /** The start of the first gap of this length, or {@link #NO_GAP}. */
  int firstGap(int length, boolean respectsRoom) {
    long start = 0;
    for (int next = 0; next <= extents.size(); next++) {
      Section section = withdrawn;
      if (section != null && isWithdrawn(start, start + length)) {
        start = section.end;
      }
      if (start + length <= endOfGapBefore(next)) {
        return (int) start;
      }
      if (next < extents.size()) {
        Extent extent = extents.get(next);
        long end = (long) extent.start + Math.max(extent.size, respectsRoom ? extent.room : 0);
        start = Math.max(start, (end + pageSize - 1) & -pageSize);
      }
    }
    return NO_GAP;
  }

  private int endOfGapBefore(int index) {
    return index < extents.size() ? extents.get(index).start : mapping.size();
  }

  private boolean isWithdrawn(long start, long end) {
    return withdrawn != null && start < withdrawn.end && withdrawn.start < end;
  }

  /** Puts a buffer in a gap. False if the limit has no room. */
  boolean add(int start, int size, int room) {
    // First all that can run out of Java heap, so that no page is charged in vain.
    Extent extent = new Extent(start, size, room);
    extents.ensureCapacity(extents.size() + 1);
    if (!mapping.use(start, size)) {
      return false;
    }
    extents.add(indexOf(start), extent);
    return true;
  }

  private int indexOf(int start) {
    int index = 0;
    while (index < extents.size() && extents.get(index).start < start) {
      index++;
    }
    return index;
  }

  void remove(int start) {
    freed(start, extents.remove(indexOf(start)).size);
  }

  /** Grows or shrinks a buffer where it is. Shrinking always works. */
  boolean resize(int start, int newSize) {
    int index = indexOf(start);
    Extent extent = extents.get(index);
    long newEnd = (long) start + newSize;
    if (newSize <= extent.size) {
      freed(start, extent.size);
    } else if (newEnd > endOfGapBefore(index + 1)
        || isWithdrawn((long) start + extent.size, newEnd)
        || !mapping.use(start, newSize)) {
      return false;
    }
    extent.size = Math.max(newSize, 1);
    return true;
  }

  private void freed(long start, int size) {
    for (long index = start / sectionSize; index <= (start + size - 1) / sectionSize; index++) {
      sections.get((int) index).needsSweep = true;
    }
  }

  long usedBytes() {
    return extents.stream().mapToLong(extent -> extent.size).sum();
  }

  void validate() {
    Invariants.check(withdrawn == null, "a part of a huge mapping stayed out of circulation");
    for (int index = 0; index < extents.size(); index++) {
      Extent extent = extents.get(index);
      Invariants.check(
          extent.start % pageSize == 0 && extent.size <= endOfGapBefore(index + 1) - extent.start,
          "two huge buffers share a page");
      mapping.validateInUse(extent.start, extent.size);
    }
  }
}
