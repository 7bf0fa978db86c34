package io.ebb.internal.memory.space;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.memory.page.EmptyPages;
import io.ebb.internal.memory.page.SpanMap;
import io.ebb.internal.memory.space.AddressSpace.Section;
import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * All mappings of a pool, and the spans in them. A span takes the first gap that fits, so buddy
 * chunks and huge buffers of any size reuse each other's pages and addresses. Where only whole
 * regions go back, each span has a mapping to itself.
 *
 * <p>Any thread may call this. A handle finds its mapping with no lock: whoever has one got it
 * after the mapping was entered, and a mapping is only dropped when it is empty.
 */
public final class AddressSpace implements Sweepable<Section> {
  /** Netty grows a big buffer by 4 MiB at a time. Room in proportion keeps the copying linear. */
  private static final int ROOM_TO_GROW = 4;

  /** Up to this size, Netty's next step would outgrow half as much room again in any case. */
  private static final int LAST_DOUBLING = 8 << 20;

  // No span crosses the end of a mapping, so small mappings would pack huge buffers badly.
  private static final int SMALLEST_MAPPING = 64 << 20;
  private static final int LARGEST_MAPPING = 1 << 30;

  /** A stretch that is swept as one, so that the rest stays in use during the system call. */
  public static final class Section implements Piece {
    private final Mapping mapping;
    private final int start;
    private final int length;
    private boolean needsSweep;

    private Section(Mapping mapping, int start) {
      this.mapping = mapping;
      this.start = start;
      this.length = (int) Math.min(PIECE_SIZE, mapping.mappedBytes() - start);
    }

    @Override
    public Mapping mapping() {
      return mapping;
    }

    @Override
    public void reportFree(EmptyPages empty) {
      mapping.spans.reportFree(start, length, empty);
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

  private final Os os;
  private final Limit limit;
  private final int pageSize;
  private final boolean paged;
  private final ShortLock lock = new ShortLock();
  private final AtomicLong mappedBytes = new AtomicLong();
  private final AtomicInteger mapsUnderWay = new AtomicInteger();

  // By the mapping's number. Volatile, so that a reader who meets a grown array sees its elements.
  private volatile @Nullable Mapping[] mappings = new Mapping[4];
  private Section[][] sections = new Section[4][];

  public AddressSpace(Os os, Limit limit) {
    this.os = os;
    this.limit = limit;
    pageSize = os.pageSize();
    paged = os.givesPagesBack();
  }

  public Os os() {
    return os;
  }

  public Limit limit() {
    return limit;
  }

  public int pageSize() {
    return pageSize;
  }

  /** What the size and the start of any chunk must be a multiple of. */
  public int granule() {
    return pageSize * Mapping.PAGES_PER_GRANULE;
  }

  /** Whether pages are counted and given back one by one, or only whole regions are. */
  public boolean isPaged() {
    return paged;
  }

  public long mappedBytes() {
    return mappedBytes.get();
  }

  public Mapping mappingOf(long handle) {
    return Objects.requireNonNull(mappings[Handle.mapping(handle)]);
  }

  /** A span for a huge buffer, or {@link Handle#OVER_LIMIT}. Call it with no lock held. */
  public long allocate(int size, boolean growing) {
    return size > limit.max() ? Handle.OVER_LIMIT : take(size, roomFor(size, growing), true);
  }

  /** The same for a chunk, whose owner counts the pages as it comes to use them. */
  public long reserve(int size) {
    return take(size, size, false);
  }

  private int roomFor(int size, boolean growing) {
    long room;
    if (paged) {
      room = growing ? (long) ROOM_TO_GROW * size : size;
      // A move needs both copies at once, so a buffer this near the limit must never have to.
      room = room > limit.max() / 4 ? limit.max() : room;
    } else {
      room = growing ? size + size / (size > LAST_DOUBLING ? 2L : 8L) : size;
    }
    return (int) Math.min(room, Os.MAX_REGION_SIZE);
  }

  private long take(int size, int room, boolean uses) {
    long handle = place(size, room, true, uses);
    // Strict overcommit counts addresses. Beyond twice the limit, they go before room to grow.
    if (handle == Handle.NEEDS_CHUNK && mappedBytes() / 2 >= limit.max()) {
      handle = place(size, size, false, uses);
    }
    if (handle == Handle.NEEDS_CHUNK && mappingSizeFor(room) > size) {
      try {
        handle = mapAndPlace(mappingSizeFor(room), size, room, uses);
      } catch (Os.Refusal tooMuch) {
        handle = Handle.NEEDS_CHUNK; // The OS may yet grant the bare size.
      }
    }
    handle = handle == Handle.NEEDS_CHUNK ? place(size, size, false, uses) : handle;
    handle = handle == Handle.NEEDS_CHUNK ? mapAndPlace(size, size, size, uses) : handle;
    return handle == Handle.NEEDS_CHUNK ? Handle.OVER_LIMIT : handle;
  }

  /** Each mapping doubles the addresses, so that there are few of them. */
  private int mappingSizeFor(int room) {
    long doubling = Math.min(Math.max(SMALLEST_MAPPING, mappedBytes()), limit.max());
    return paged ? Math.max(room, (int) Math.min(doubling, LARGEST_MAPPING) & -PIECE_SIZE) : room;
  }

  private long place(int size, int room, boolean respectsRoom, boolean uses) {
    lock.lock();
    try {
      return placeInAny(size, room, respectsRoom, uses);
    } finally {
      lock.unlock();
    }
  }

  private long placeInAny(int size, int room, boolean respectsRoom, boolean uses) {
    @Nullable Mapping[] all = mappings;
    for (int i = 0; i < all.length; i++) {
      // A growing buffer starts in the largest mapping, or it would outgrow the same one each time.
      Mapping mapping = all[room > size ? all.length - 1 - i : i];
      if (mapping != null && (paged || isSnugFor(mapping, size, room))) {
        int start = mapping.spans.firstGap(paged ? room : size, respectsRoom);
        if (start != SpanMap.NO_GAP) {
          return put(mapping, start, size, room, uses);
        }
      }
    }
    return Handle.NEEDS_CHUNK;
  }

  private static boolean isSnugFor(Mapping whole, int size, int room) {
    return whole.spans.isEmpty() && whole.region.size() <= Math.max(room, size + size / 4L);
  }

  private long put(Mapping mapping, int start, int size, int room, boolean uses) {
    if (uses && !mapping.use(start, size)) {
      return Handle.OVER_LIMIT;
    }
    mapping.spans.take(start, size, paged ? room : size);
    return Handle.ofSpan(mapping, start);
  }

  /** Answers {@link Handle#NEEDS_CHUNK} if the limit has no room for a whole region. */
  private long mapAndPlace(int mappingSize, int size, int room, boolean uses) {
    long charge = paged ? 0 : (mappingSize - 1L + pageSize) & -pageSize;
    long unused = 0;
    mapsUnderWay.incrementAndGet();
    try {
      if (!limit.tryCharge(charge)) {
        return Handle.NEEDS_CHUNK;
      }
      unused = charge;
      Region region = NettyInternals.HAS_UNSAFE ? os.map(mappingSize) : os.mapChecked(mappingSize);
      if (region.address() == 0) {
        region = region.at(NettyInternals.addressOf(region.bytes()));
      }
      Mapping mapping = new Mapping(region, pageSize, limit, paged);
      lock.lock();
      try {
        // Many loops may have mapped at once. All but the first leave theirs to the collector.
        long handle = paged ? placeInAny(size, room, true, uses) : Handle.NEEDS_CHUNK;
        if (handle != Handle.NEEDS_CHUNK) {
          return handle;
        }
        enter(mapping);
        unused = 0;
        return put(mapping, 0, size, room, uses);
      } finally {
        lock.unlock();
      }
    } finally {
      limit.refund(unused);
      mapsUnderWay.decrementAndGet();
    }
  }

  private void enter(Mapping mapping) {
    int id = 1;
    while (id < mappings.length && mappings[id] != null) {
      id++;
    }
    if (id == mappings.length) {
      sections = Arrays.copyOf(sections, 2 * id);
      mappings = Arrays.copyOf(mappings, 2 * id);
    }
    sections[id] = new Section[(mapping.region.size() - 1) / PIECE_SIZE + 1];
    for (int index = 0; index < sections[id].length; index++) {
      sections[id][index] = new Section(mapping, index * PIECE_SIZE);
    }
    mapping.id = id;
    mappings[id] = mapping;
    mappedBytes.addAndGet(mapping.mappedBytes());
  }

  /** Waits for the maps that are under way: the limit may count one that has no span yet. */
  public void awaitMaps() {
    while (!paged && mapsUnderWay.get() > 0) {
      ShortLock.nap();
    }
  }

  /** Only whoever has the span may ask. */
  public int sizeOf(long span) {
    return mappingOf(span).spans.lengthOf(Handle.offset(span));
  }

  public void free(long span) {
    resize(span, 0);
  }

  /** Grows or shrinks a span where it is. Shrinking always works, and needs no Java heap. */
  public boolean resize(long span, int newSize) {
    Mapping mapping = mappingOf(span);
    int start = Handle.offset(span);
    lock.lock();
    try {
      int oldSize = mapping.spans.lengthOf(start);
      if (newSize < oldSize) {
        mapping.spans.cut(start, newSize);
        for (int i = (start + newSize) / PIECE_SIZE; i <= (start + oldSize - 1) / PIECE_SIZE; i++) {
          sections[mapping.id][i].needsSweep = true;
        }
      } else if (mapping.spans.canGrow(start, newSize) && mapping.use(start, newSize)) {
        mapping.spans.take(start, newSize, newSize);
      }
      return newSize == 0 || newSize == mapping.spans.lengthOf(start);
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
    List<Section> all = new ArrayList<>();
    for (int id = mappings.length - 1; id > 0; id--) {
      for (int index = mappings[id] == null ? 0 : sections[id].length; index-- > 0; ) {
        all.add(sections[id][index]);
      }
    }
    return all;
  }

  @Override
  public boolean owns(Section section) {
    return true;
  }

  @Override
  public void setWithdrawn(Section section, boolean withdrawn) {
    section.mapping.spans.withdraw(withdrawn ? section.start : 0, withdrawn ? section.length : 0);
  }

  /** Whether a mapping has been locked since the last call. Only the releaser calls this. */
  public boolean hasBeenLocked() {
    boolean newly = false;
    for (Mapping mapping : mappings) {
      if (mapping != null && os.isLocked(mapping.region) != mapping.locked) {
        mapping.locked = !mapping.locked;
        newly |= mapping.locked;
      }
    }
    return newly;
  }

  /**
   * Forgets the empty mappings that are due, and returns the bytes that they held. The garbage
   * collector unmaps each once no view is left. Only a sweep calls this.
   */
  public long dropEmpty(Predicate<Mapping> isDue) {
    long bytes = 0;
    for (Mapping mapping : mappings) {
      if (mapping != null && removeIf(mapping, isDue)) {
        bytes += mapping.heldBytes();
        try {
          os.discard(mapping.region);
        } finally {
          limit.gaveBack(mapping.heldBytes());
        }
      }
    }
    return bytes;
  }

  private boolean removeIf(Mapping mapping, Predicate<Mapping> isDue) {
    lock.lock();
    try {
      if (!mapping.spans.isEmpty() || !isDue.test(mapping)) {
        return false;
      }
      mappings[mapping.id] = null;
      Arrays.fill(sections, mapping.id, mapping.id + 1, null);
      mappedBytes.addAndGet(-mapping.mappedBytes());
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** The bytes in spans: those of huge buffers and of buddy chunks. */
  public long usedBytes() {
    return sum(mapping -> mapping.spans.usedBytes());
  }

  /** What the page maps say that the limit should count. Exact only while nothing else runs. */
  public long recountHeldBytes() {
    return sum(Mapping::heldBytes);
  }

  private long sum(ToLongFunction<Mapping> figure) {
    lock.lock();
    try {
      return Arrays.stream(mappings).filter(Objects::nonNull).mapToLong(figure).sum();
    } finally {
      lock.unlock();
    }
  }
}
