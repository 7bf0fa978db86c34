package io.ebb.internal.buffer;

import io.ebb.internal.guard.Shadow;
import io.ebb.internal.guard.ShadowGuard;
import io.ebb.internal.heap.Handle;
import io.ebb.internal.heap.Pool;
import io.ebb.internal.leak.LeakTracker;
import io.ebb.internal.leak.Sampler;
import io.ebb.internal.leak.ScopeLedger;
import io.ebb.internal.leak.Tracking;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes, moves and releases the buffers of one allocator or scope. It never refuses for being
 * closed; the allocator in front of it does that.
 *
 * <p>Any thread may call this. A call that fails leaves the buffer and the counts as they were.
 */
public final class BufferSource {
  final Pool directPool;
  final Pool heapPool;

  private final Diagnostics diagnostics;
  private final LeakTracker tracker;
  private final @Nullable ScopeLedger scope;
  private final Supplier<ByteBufAllocator> allocator;
  private final boolean plain;

  /**
   * Creates a source.
   *
   * @param allocator what its buffers answer to {@code alloc()}
   */
  public BufferSource(
      Pool directPool,
      Pool heapPool,
      Diagnostics diagnostics,
      @Nullable ScopeLedger scope,
      Supplier<ByteBufAllocator> allocator) {
    this.directPool = directPool;
    this.heapPool = heapPool;
    this.diagnostics = diagnostics;
    this.tracker = diagnostics.tracker();
    this.scope = scope;
    this.allocator = allocator;
    this.plain = scope == null && diagnostics.wiper() == null && diagnostics.guard() == null;
  }

  /** Whether an untracked buffer needs nothing but its memory. */
  boolean isPlain() {
    return plain;
  }

  boolean isTracking() {
    return tracker.isOn();
  }

  ByteBufAllocator allocator() {
    return allocator.get();
  }

  public ByteBuf newDirectBuffer(int capacity, int maxCapacity) {
    Pool pool = directPool;
    Tracking tracking = tracker.tracking();
    if (tracking == Tracking.ALL || !plain) {
      return newBuffer(pool, capacity, maxCapacity, tracker.sample());
    }
    long handle =
        tracking == Tracking.OFF
            ? pool.allocate(capacity)
            : pool.allocateUnlessPicked(capacity, 1f / Sampler.ONE_IN);
    if (handle == Handle.NONE) {
      return newBuffer(pool, capacity, maxCapacity, tracker.samplePicked());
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
      return newBuffer(pool, capacity, maxCapacity, tracker.sample());
    }
    long handle =
        tracking == Tracking.OFF
            ? pool.allocate(capacity)
            : pool.allocateUnlessPicked(capacity, 1f / Sampler.ONE_IN);
    if (handle == Handle.NONE) {
      return newBuffer(pool, capacity, maxCapacity, tracker.samplePicked());
    }
    try {
      return new EbbHeapByteBuf(this, null, pool.regionOf(handle), handle, capacity, maxCapacity);
    } catch (OutOfMemoryError e) {
      pool.free(handle, capacity);
      throw e;
    }
  }

  public CompositeByteBuf newCompositeBuffer(boolean direct, int maxComponents) {
    return new EbbCompositeByteBuf(this, direct, maxComponents);
  }

  private ByteBuf newBuffer(Pool pool, int capacity, int maxCapacity, int weight) {
    Placement at = pool == directPool && diagnostics.guardsNext() ? guarded(capacity) : null;
    if (at == null) {
      at = Placement.pooled(pool, pool.allocate(capacity), capacity);
    }
    EbbBuffer buffer;
    try {
      Watch watch = weight > 0 || at.shadow() != null ? new Watch(at, diagnostics.wiper()) : null;
      buffer =
          pool == directPool
              ? new EbbDirectByteBuf(this, watch, at.region(), at.handle(), capacity, maxCapacity)
              : new EbbHeapByteBuf(this, watch, at.region(), at.handle(), capacity, maxCapacity);
      if (watch != null && weight > 0) {
        watch.record = tracker.track(buffer, watch, weight, scope);
      }
    } catch (OutOfMemoryError | StackOverflowError e) {
      at.free(null);
      throw e;
    }
    if (scope != null) {
      scope.count(1, capacity);
    }
    return buffer;
  }

  private @Nullable Placement guarded(int size) {
    ShadowGuard guard = diagnostics.guard();
    Shadow shadow =
        guard == null ? null : guard.allocate(size, scope == null ? null : scope.name());
    return shadow == null ? null : Placement.guarded(directPool, shadow, size);
  }

  /** The release of a buffer that is more than plain. It needs no Java heap. */
  void release(EbbBuffer buffer) {
    if (buffer.watch != null && buffer.watch.record != null) {
      tracker.untrack(buffer.watch.record);
    }
    freeMemory(buffer);
    if (scope != null) {
      scope.count(-1, -buffer.capacity());
    }
  }

  private void freeMemory(EbbBuffer buffer) {
    if (buffer.watch == null) {
      wipe(buffer, 0);
      buffer.pool().free(buffer.handle, buffer.capacity());
    } else {
      buffer.watch.placement().free(diagnostics.wiper());
    }
  }

  private void wipe(EbbBuffer buffer, int from) {
    Wiper wiper = diagnostics.wiper();
    if (wiper != null && from < buffer.capacity()) {
      wiper.wipe(buffer.region, buffer.offset() + from, buffer.capacity() - from);
    }
  }

  /** Gives a buffer memory for its new capacity, which the caller then sets. */
  void resize(EbbBuffer buffer, int newSize) {
    int oldSize = buffer.capacity();
    int held = buffer.watch == null ? oldSize : buffer.watch.placement().held();
    if (newSize <= held && buffer.hasViews()) {
      keepMemory(buffer, newSize);
    } else {
      refit(buffer, newSize);
    }
    if (scope != null) {
      scope.count(0, newSize - oldSize);
    }
  }

  private void keepMemory(EbbBuffer buffer, int newSize) {
    int oldSize = buffer.capacity();
    Watch watch = buffer.watch;
    if (watch == null) {
      Placement at =
          new Placement(buffer.pool(), buffer.region, buffer.handle, oldSize, oldSize, null);
      watch = new Watch(at, diagnostics.wiper());
    }
    Placement resized = watch.placement().resized(newSize, watch.placement().held());
    wipe(buffer, newSize);
    buffer.pool().countResized(newSize - oldSize);
    watch.movedTo(resized);
    buffer.watch = watch;
  }

  private void refit(EbbBuffer buffer, int newSize) {
    Pool pool = buffer.pool();
    boolean growing = newSize > buffer.capacity();
    Placement target = null;
    if (buffer.isGuarded()) {
      target = guarded(newSize);
    } else if (!growing && pool.isTooBigFor(buffer.handle, newSize)) {
      long handle = pool.tryAllocate(newSize, false); // A shrink must work at the limit too.
      target = handle == Handle.NONE ? null : Placement.pooled(pool, handle, newSize);
    }
    if (target != null) {
      move(buffer, target);
    } else if (buffer.isGuarded() || !resizeInPlace(buffer, newSize)) {
      move(buffer, Placement.pooled(pool, pool.allocate(newSize, growing), newSize));
    }
  }

  private boolean resizeInPlace(EbbBuffer buffer, int newSize) {
    Watch watch = buffer.watch;
    Placement resized = watch == null ? null : watch.placement().resized(newSize, newSize);
    int held = watch == null ? buffer.capacity() : watch.placement().held();
    wipe(buffer, newSize);
    if (!buffer.pool().resize(buffer.handle, held, newSize)) {
      return false;
    }
    if (watch != null && resized != null) {
      buffer.pool().countResized(held - buffer.capacity()); // The pool counted from held.
      watch.movedTo(resized);
    }
    return true;
  }

  private void move(EbbBuffer buffer, Placement target) {
    int kept = Math.min(buffer.capacity(), target.size());
    target
        .region()
        .bytes()
        .put(Handle.offset(target.handle()), buffer.region.bytes(), buffer.offset(), kept);
    freeMemory(buffer);
    if (buffer.watch != null) {
      buffer.watch.movedTo(target);
    }
    buffer.region = target.region();
    buffer.handle = target.handle();
  }
}
