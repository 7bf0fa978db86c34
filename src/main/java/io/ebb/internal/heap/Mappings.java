package io.ebb.internal.heap;

import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import io.ebb.internal.release.Sweep;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * All mappings of a pool, by the number that their handles carry. Thread-safe.
 *
 * <p>Lookups take no lock. Whoever has a handle got it through a lock or a queue after its mapping
 * was entered, and a mapping is only dropped when no handle to it is left.
 */
final class Mappings {
  /** Makes a mapping of one kind. */
  interface Kind<M extends Mapping> {
    M create(Mappings table, int id, Region region);
  }

  private final Os os;
  private final Limit limit;
  private final int pageSize;
  private final boolean paged;

  // Volatile, so that a reader who meets a grown array also sees the elements copied into it.
  private volatile @Nullable Mapping[] mappings = new Mapping[16];
  // The same mappings again: an allocation finds its region without touching another object.
  private volatile @Nullable Region[] regions = new Region[16];
  private volatile long mappedBytes;
  // Like every write to the three above, guarded by this object's monitor.
  private int lowestFreeId = 1;

  Mappings(Os os, Limit limit) {
    this.os = os;
    this.limit = limit;
    this.pageSize = os.pageSize();
    this.paged = os.givesPagesBack();
  }

  int pageSize() {
    return pageSize;
  }

  /** Whether pages are counted and given back one by one, or only whole regions are. */
  boolean isPaged() {
    return paged;
  }

  Limit limit() {
    return limit;
  }

  long mappedBytes() {
    return mappedBytes;
  }

  Region regionOf(long handle) {
    return Objects.requireNonNull(regions[Handle.mapping(handle)]);
  }

  BuddyChunk chunkOf(long handle) {
    return (BuddyChunk) Objects.requireNonNull(mappings[Handle.mapping(handle)]);
  }

  HugeMapping hugeMappingOf(long handle) {
    return (HugeMapping) Objects.requireNonNull(mappings[Handle.mapping(handle)]);
  }

  /** Maps a region, or returns null if the limit has no room. A failure changes nothing. */
  <M extends Mapping> @Nullable M map(int size, Kind<M> kind) {
    long charge = paged ? 0 : size;
    if (!limit.tryCharge(charge)) {
      return null;
    }
    try {
      return enter(withAddress(os.map(size)), kind);
    } catch (RuntimeException | Error e) {
      limit.refund(charge);
      throw e;
    }
  }

  private static Region withAddress(Region region) {
    return region.address() == 0 && region.bytes().isDirect()
        ? new Region(region.bytes(), NettyInternals.addressOf(region.bytes()))
        : region;
  }

  private synchronized <M extends Mapping> M enter(Region region, Kind<M> kind) {
    int id = lowestFreeId;
    while (id < mappings.length && mappings[id] != null) {
      id++;
    }
    if (id == mappings.length) {
      regions = Arrays.copyOf(regions, 2 * id);
      mappings = Arrays.copyOf(mappings, 2 * id);
    }
    M mapping = kind.create(this, id, region);
    mappings[id] = mapping;
    regions[id] = region;
    lowestFreeId = id + 1;
    mappedBytes += mapping.mappedBytes();
    return mapping;
  }

  /** Forgets an empty mapping. The garbage collector unmaps it once no view is left. */
  synchronized void drop(Mapping mapping, Sweep sweep) {
    long held = mapping.heldBytes();
    mappings[mapping.id()] = null;
    regions[mapping.id()] = null;
    lowestFreeId = Math.min(lowestFreeId, mapping.id());
    mappedBytes -= mapping.mappedBytes();
    limit.refund(held);
    sweep.dropped(held);
  }

  /** What the page maps say that the limit should count. Exact only while nothing else runs. */
  long recountHeldBytes() {
    return Arrays.stream(mappings).filter(Objects::nonNull).mapToLong(Mapping::heldBytes).sum();
  }
}
