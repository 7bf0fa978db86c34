package io.ebb.internal.space;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * All mappings of a pool, by the number that their handles carry. Thread-safe.
 *
 * <p>Lookups take no lock. Whoever has a handle got it through a lock or a queue after its mapping
 * was entered, and a mapping is only dropped when no handle to it is left.
 */
public final class Mappings {
  private final Os os;
  private final Limit limit;
  private final int pageSize;
  private final boolean paged;
  private final ShortLock lock = new ShortLock();
  private final AtomicLong givenBackBytes = new AtomicLong();
  private final AtomicInteger mapsBegun = new AtomicInteger();
  private final AtomicInteger mapsEnded = new AtomicInteger();

  // Volatile, so that a reader who meets a grown array also sees the elements copied into it.
  private volatile @Nullable Mapping[] mappings = new Mapping[16];

  // The same again, so that an allocation finds its region in as few loads as can be.
  private volatile @Nullable Region[] directRegions = new Region[16];
  private volatile @Nullable Backing[] backings = new Backing[16];

  private volatile long mappedBytes;
  private volatile long crowdedAbove = Long.MAX_VALUE;

  // Guarded by the lock, as is every write to the volatile fields.
  private int lowestFreeId = 1;

  /** Regions with no resident page and no mapping, for the next mappings of their size. */
  private final ArrayList<Backing> retired = new ArrayList<>();

  public Mappings(Os os, Limit limit) {
    this.os = os;
    this.limit = limit;
    this.pageSize = os.pageSize();
    this.paged = os.givesPagesBack();
  }

  public Os os() {
    return os;
  }

  public int pageSize() {
    return pageSize;
  }

  /** Whether pages are counted and given back one by one, or only whole regions are. */
  public boolean isPaged() {
    return paged;
  }

  public Limit limit() {
    return limit;
  }

  /** The bytes that can be resident. */
  public long heldBytes() {
    return limit.held();
  }

  /** Whether so much is held that the releaser would give back another page for each new one. */
  public boolean isCrowded() {
    return heldBytes() > crowdedAbove;
  }

  public void setCrowdedAbove(long heldBytes) {
    crowdedAbove = heldBytes;
  }

  /** All bytes so far that were put to use while they were absent, or known to be empty. */
  public long activatedBytes() {
    return limit.activatedBytes();
  }

  public long mappedBytes() {
    return mappedBytes;
  }

  /** Call it with no lock held. It can run out of Java heap: see {@link Backing}. */
  public Region regionOf(long handle) {
    Region direct = directRegions[Handle.mapping(handle)];
    if (direct == null) {
      return Objects.requireNonNull(backings[Handle.mapping(handle)]).region();
    }
    return Handle.kind(handle) == Handle.HUGE ? direct.from(Handle.regionStart(handle)) : direct;
  }

  /**
   * Maps a region and hands it to its owner. Call it with no lock held. A failure changes nothing.
   *
   * @param owner takes the mapping, or else fails and keeps no trace of it
   * @return false if the limit has no room
   */
  public boolean map(int size, Consumer<Mapping> owner) {
    mapsBegun.incrementAndGet();
    try {
      Mapping mapping = chargeAndMap(size);
      if (mapping != null) {
        handOver(mapping, owner);
      }
      return mapping != null;
    } finally {
      mapsEnded.incrementAndGet();
    }
  }

  private @Nullable Mapping chargeAndMap(int size) {
    long charge = paged ? 0 : (size - 1L + pageSize) & -pageSize;
    if (!limit.tryCharge(charge)) {
      return null;
    }
    try {
      Backing backing = takeRetired(size);
      return enter(backing != null ? backing : new Backing(os, os.map(size)));
    } catch (RuntimeException | Error e) {
      limit.refund(charge);
      throw e;
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the lock.
  private @Nullable Backing takeRetired(int size) {
    lock.lock();
    try {
      int last = retired.size() - 1;
      if (last < 0 || retired.get(last).size() != size) {
        return null;
      }
      mappedBytes -= size;
      return retired.remove(last);
    } finally {
      lock.unlock();
    }
  }

  private void handOver(Mapping mapping, Consumer<Mapping> owner) {
    try {
      owner.accept(mapping);
    } catch (OutOfMemoryError e) {
      drop(mapping);
      throw e;
    }
  }

  /** Waits for the maps that are under way: the limit may count one that has no owner yet. */
  public void awaitMaps() {
    int begun = mapsBegun.get();
    while (mapsEnded.get() - begun < 0) {
      ShortLock.nap();
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the lock.
  private Mapping enter(Backing backing) {
    lock.lock();
    try {
      int id = lowestFreeId;
      while (id < mappings.length && mappings[id] != null) {
        id++;
      }
      if (id == mappings.length) {
        directRegions = Arrays.copyOf(directRegions, 2 * id);
        backings = Arrays.copyOf(backings, 2 * id);
        mappings = Arrays.copyOf(mappings, 2 * id);
      }
      retired.ensureCapacity(mappings.length + retired.size()); // So that retire() can't fail.
      Mapping mapping = new Mapping(id, backing, pageSize, limit, paged);
      mappings[id] = mapping;
      backings[id] = backing;
      directRegions[id] = backing.direct();
      lowestFreeId = id + 1;
      mappedBytes += mapping.mappedBytes();
      return mapping;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Forgets a mapping that has no owner and no resident page, but keeps its addresses. So the
   * layers above use up the resident pages of all their mappings before they come to these.
   */
  public void retire(Mapping mapping) {
    lock.lock();
    try {
      retired.add(mapping.backing);
      forget(mapping);
    } finally {
      lock.unlock();
    }
  }

  private void forget(Mapping mapping) {
    mappings[mapping.id()] = null;
    backings[mapping.id()] = null;
    directRegions[mapping.id()] = null;
    lowestFreeId = Math.min(lowestFreeId, mapping.id());
  }

  /** Leaves the addresses of the retired mappings to the garbage collector. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the lock.
  public void dropRetired() {
    lock.lock();
    try {
      while (!retired.isEmpty()) {
        mappedBytes -= retired.remove(retired.size() - 1).size();
      }
    } finally {
      lock.unlock();
    }
  }

  /**
   * Forgets an empty mapping that has no owner, and returns the bytes that it held. The garbage
   * collector unmaps it once no view is left.
   */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the lock.
  public long drop(Mapping mapping) {
    lock.lock();
    try {
      forget(mapping);
      mappedBytes -= mapping.mappedBytes();
    } finally {
      lock.unlock();
    }
    long held = mapping.heldBytes();
    try {
      Region direct = mapping.backing.direct();
      if (direct != null) {
        os.discard(direct);
      }
    } finally {
      refund(held);
    }
    return held;
  }

  /** Counts bytes that have gone back. */
  public void refund(long bytes) {
    givenBackBytes.addAndGet(bytes);
    limit.refund(bytes);
  }

  public long givenBackBytes() {
    return givenBackBytes.get();
  }

  /** What the page maps say that the limit should count. Exact only while nothing else runs. */
  public long recountHeldBytes() {
    return Arrays.stream(mappings).filter(Objects::nonNull).mapToLong(Mapping::heldBytes).sum();
  }

  public boolean isLockedByCurrentThread() {
    return lock.isHeldByCurrentThread();
  }
}
