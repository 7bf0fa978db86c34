package io.ebb.internal.buffer;

import io.ebb.internal.guard.Shadow;
import io.ebb.internal.guard.ShadowGuard;
import io.ebb.internal.jvm.StripedCounters;
import io.ebb.internal.leak.LeakRecord;
import io.ebb.internal.leak.LeakTracker;
import io.ebb.internal.leak.ReferenceLog;
import io.ebb.internal.leak.Sampler;
import io.ebb.internal.leak.ScopeLedger;
import io.ebb.internal.leak.Tracking;
import io.ebb.internal.netty.Alignment;
import io.ebb.internal.netty.LeakRelay;
import io.ebb.internal.pool.Pool;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.ResourceLeakTracker;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes the buffers of one allocator or scope, and sends their later calls on: to the {@link
 * Resizer} or the {@link Placer} for the memory, and to the {@link Bookkeeper} for the books.
 *
 * <p>Any thread may call this. A call that fails leaves the buffer and the counts as they were. It
 * never refuses for being closed; the allocator in front of it does that.
 */
public final class BufferSource {
  /**
   * HotSpot inlines no method whose signature names a class that has yet to be loaded. With no
   * tracking and no guard, nothing else would load these.
   */
  @SuppressWarnings("UnusedVariable")
  private static final List<Class<?>> IN_SIGNATURES =
      List.of(
          BufferDetails.class,
          LeakRecord.class,
          ReferenceLog.class,
          ResourceLeakTracker.class,
          Shadow.class,
          ShadowGuard.class,
          Wiper.class);

  final Pool directPool;
  final Pool heapPool;
  final Replaced replaced;

  /** Whether an untracked buffer needs nothing but its memory. */
  final boolean plain;

  private final Supplier<ByteBufAllocator> allocator;
  private final LeakTracker tracker;
  private final Sampler sampler;
  private final Placer placer;
  private final Resizer resizer;
  final Bookkeeper books;

  /**
   * Creates a source.
   *
   * @param accountBytes also counts the live bytes, for one of the agent's accounts
   * @param allocator what its buffers answer to {@code alloc()}
   */
  public BufferSource(
      Pool directPool,
      Pool heapPool,
      Diagnostics diagnostics,
      @Nullable ScopeLedger scope,
      @Nullable StripedCounters accountBytes,
      Replaced replaced,
      Supplier<ByteBufAllocator> allocator) {
    this.directPool = directPool;
    this.heapPool = heapPool;
    this.replaced = replaced;
    this.allocator = allocator;
    plain =
        scope == null
            && accountBytes == null
            && diagnostics.leavesMemoryAlone()
            && !Alignment.IS_SET
            && !LeakRelay.COUNTS_EVERY_BUFFER;
    tracker = diagnostics.tracker();
    sampler = tracker.sampler();
    placer = new Placer(directPool, diagnostics, scope != null ? scope.name() : null);
    resizer = new Resizer(placer);
    books = new Bookkeeper(tracker, placer, directPool, scope, accountBytes);
  }

  /** The record of a root buffer, if it is Ebb's and tracked. Only whoever has it may ask. */
  public static @Nullable LeakRecord recordOf(ByteBuf root) {
    BufferDetails details = root instanceof EbbBuffer own ? own.details : null;
    return details == null ? null : details.record;
  }

  ByteBufAllocator allocator() {
    return allocator.get();
  }

  public ByteBuf newDirectBuffer(int capacity, int maxCapacity) {
    Pool pool = directPool;
    Tracking tracking = tracker.tracking();
    if (tracking == Tracking.ALL || !plain) {
      return newBuffer(pool, capacity, maxCapacity, books.draw(pool, capacity));
    }
    float cost = tracking == Tracking.OFF ? 0 : sampler.costOf(capacity);
    long handle =
        tracking == Tracking.OFF
            ? pool.allocate(capacity)
            : pool.allocateUnlessPicked(capacity, cost);
    if (handle == Pool.PICKED) {
      return newBuffer(pool, capacity, maxCapacity, sampler.weigh(capacity, cost));
    }
    try {
      return new EbbDirectByteBuf(this, null, pool.regionOf(handle), handle, capacity, maxCapacity);
    } catch (OutOfMemoryError e) {
      pool.free(handle, capacity);
      throw e;
    }
  }

  // A twin of the above: shared code would be compiled for both classes, in programs that use both.
  public ByteBuf newHeapBuffer(int capacity, int maxCapacity) {
    Pool pool = heapPool;
    Tracking tracking = tracker.tracking();
    if (tracking == Tracking.ALL || !plain) {
      return newBuffer(pool, capacity, maxCapacity, books.draw(pool, capacity));
    }
    float cost = tracking == Tracking.OFF ? 0 : sampler.costOf(capacity);
    long handle =
        tracking == Tracking.OFF
            ? pool.allocate(capacity)
            : pool.allocateUnlessPicked(capacity, cost);
    if (handle == Pool.PICKED) {
      return newBuffer(pool, capacity, maxCapacity, sampler.weigh(capacity, cost));
    }
    try {
      return new EbbHeapByteBuf(this, null, pool.regionOf(handle), handle, capacity, maxCapacity);
    } catch (OutOfMemoryError e) {
      pool.free(handle, capacity);
      throw e;
    }
  }

  public CompositeByteBuf newCompositeBuffer(boolean direct, int maxComponents) {
    return new EbbCompositeByteBuf(this, books, direct, maxComponents);
  }

  private ByteBuf newBuffer(Pool pool, int capacity, int maxCapacity, double weight) {
    Placement at = placer.place(pool, capacity);
    BufferDetails details = null;
    try {
      boolean needsDetails =
          weight > 0 || at.shadow() != null || placer.pads(pool) || LeakRelay.COUNTS_EVERY_BUFFER;
      details = needsDetails ? placer.newDetails(at) : null;
      EbbBuffer buffer =
          pool == directPool
              ? new EbbDirectByteBuf(this, details, at.region(), at.handle(), capacity, maxCapacity)
              : new EbbHeapByteBuf(this, details, at.region(), at.handle(), capacity, maxCapacity);
      books.made(buffer, weight);
      return buffer;
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      if (details != null) {
        details.expose(); // It may have a record by now, which must not free the memory again.
      }
      at.free(null);
      throw e;
    }
  }

  /** Gives a buffer memory for its new capacity, which the caller then sets. */
  void resize(EbbBuffer buffer, int newSize) {
    resizer.resize(buffer, newSize);
    books.resized(buffer, newSize);
  }

  /** The release of a buffer that is more than plain. It needs no Java heap. */
  void release(EbbBuffer buffer) {
    books.untrack(buffer, true);
    placer.free(buffer);
    books.released(buffer);
  }
}
