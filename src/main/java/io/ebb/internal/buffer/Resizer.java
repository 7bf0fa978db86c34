package io.ebb.internal.buffer;

import io.ebb.internal.bytes.RegionCopies;
import io.ebb.internal.pool.Pool;
import io.ebb.internal.space.Handle;

/**
 * Finds a buffer the memory for a new capacity: what it has, more in place, or another place.
 *
 * <p>Whoever has the buffer calls this. A call that fails leaves the buffer as it was.
 */
final class Resizer {
  private final Placer placer;

  Resizer(Placer placer) {
    this.placer = placer;
  }

  void resize(EbbBuffer buffer, int newSize) {
    int held = buffer.watch == null ? buffer.capacity() : buffer.watch.placement().held();
    if (newSize <= held && buffer.hasViews()) {
      keepMemory(buffer, newSize);
    } else {
      refit(buffer, newSize);
      buffer.pool().afterResize();
    }
  }

  private void keepMemory(EbbBuffer buffer, int newSize) {
    int oldSize = buffer.capacity();
    Watch watch = placer.watchFor(buffer, oldSize);
    Placement resized = watch.placement().resized(newSize, watch.placement().held());
    placer.wipe(buffer, newSize);
    buffer.pool().countResized(newSize - oldSize);
    watch.movedTo(resized);
    buffer.watch = watch;
  }

  private void refit(EbbBuffer buffer, int newSize) {
    Pool pool = buffer.pool();
    boolean growing = newSize > buffer.capacity();
    int held = placer.heldFor(pool, newSize);
    Placement target = null;
    if (buffer.isGuarded()) {
      target = placer.guarded(newSize);
    } else if (!growing && pool.isTooBigFor(buffer.handle, held)) {
      long handle = pool.tryAllocate(held, false); // A shrink must work at the limit too.
      target = handle == Handle.NONE ? null : Placement.pooled(pool, handle, newSize, held);
    }
    if (target != null) {
      move(buffer, target);
    } else if (buffer.isGuarded() || !resizeInPlace(buffer, newSize, held)) {
      move(buffer, Placement.pooled(pool, pool.allocate(held, growing), newSize, held));
    }
  }

  private boolean resizeInPlace(EbbBuffer buffer, int newSize, int newHeld) {
    Watch watch = buffer.watch;
    Placement resized = watch == null ? null : watch.placement().resized(newSize, newHeld);
    int held = watch == null ? buffer.capacity() : watch.placement().held();
    placer.wipe(buffer, newSize);
    if (!buffer.pool().resize(buffer.handle, held, newHeld)) {
      return false;
    }
    if (watch != null && resized != null) {
      // The pool counted from held to held.
      buffer.pool().countResized((held - buffer.capacity()) - (newHeld - newSize));
      watch.movedTo(resized);
    }
    return true;
  }

  private void move(EbbBuffer buffer, Placement target) {
    int kept = Math.min(buffer.capacity(), target.size());
    int at = Handle.offset(target.handle());
    RegionCopies.copy(buffer.region, buffer.offset(), target.region(), at, kept);
    placer.free(buffer);
    if (buffer.watch != null) {
      buffer.watch.movedTo(target);
    }
    buffer.region = target.region();
    buffer.handle = target.handle();
  }
}
