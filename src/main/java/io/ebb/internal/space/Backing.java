package io.ebb.internal.space;

import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import java.lang.ref.SoftReference;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * A mapping's hold on its region. Any thread may call this.
 *
 * <p>An array is held softly, and strongly only by its live buffers. So free slots and chunks never
 * cause an {@code OutOfMemoryError}: the collector takes an array that has no buffer first, and the
 * next buffer there gets a new one. All bookkeeping is by offset, and doesn't notice.
 */
final class Backing {
  @SuppressWarnings("rawtypes") // A class literal has no type argument.
  private static final AtomicReferenceFieldUpdater<Backing, SoftReference> ARRAY =
      AtomicReferenceFieldUpdater.newUpdater(Backing.class, SoftReference.class, "array");

  private final Os os;
  private final int size;
  private final @Nullable Region direct;
  private volatile SoftReference<@Nullable Region> array;

  Backing(Os os, Region region) {
    this.os = os;
    this.size = region.size();
    this.direct = os.isJavaHeap() ? null : withAddress(region);
    this.array = new SoftReference<>(os.isJavaHeap() ? region : null);
  }

  private static Region withAddress(Region region) {
    return region.address() == 0
        ? new Region(region.bytes(), NettyInternals.addressOf(region.bytes()))
        : region;
  }

  int size() {
    return size;
  }

  /** The region, unless it is an array. */
  @Nullable Region direct() {
    return direct;
  }

  /** The region. Call it with no lock held: it may have to make an array. */
  Region region() {
    if (direct != null) {
      return direct;
    }
    Region region = array.get();
    return region != null ? region : replaceArray();
  }

  private Region replaceArray() {
    while (true) {
      SoftReference<@Nullable Region> before = array;
      Region region = before.get();
      if (region != null) {
        return region;
      }
      region = os.map(size);
      // Of two racing threads, both must end up on one array.
      if (ARRAY.compareAndSet(this, before, new SoftReference<>(region))) {
        return region;
      }
    }
  }
}
