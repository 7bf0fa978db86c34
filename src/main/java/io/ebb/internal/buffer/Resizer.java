package io.ebb.internal.buffer;

import io.ebb.internal.pool.Pool;
import io.ebb.internal.space.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Finds a buffer the memory for a new capacity: what it has, more in place, or another place.
 *
 * <p>Whoever has the buffer calls this. A call that fails leaves the buffer as it was.
 */
final class Resizer {
  /** A smaller copy is over too soon, and too small, to show in the releaser's peak. */
  private static final int LONG_COPY = 256 << 10;

  private final Placer placer;

  Resizer(Placer placer) {
    this.placer = placer;
  }

  void resize(EbbBuffer buffer, int newSize) {
    int held = buffer.details == null ? buffer.capacity() : buffer.details.placement().held();
    if (newSize <= held && buffer.hasViews()) {
      resizeInPlace(buffer, placer.detailsFor(buffer, buffer.capacity()), newSize, held, held);
    } else {
      refit(buffer, newSize, held);
      buffer.pool().afterGrowth(newSize - held);
    }
  }

  private void refit(EbbBuffer buffer, int newSize, int held) {
    Pool pool = buffer.pool();
    boolean growing = newSize > buffer.capacity();
    int newHeld = placer.heldFor(pool, newSize);
    Placement target = null;
    if (buffer.isGuarded()) {
      target = placer.guarded(newSize);
    } else if (!growing && pool.isTooBigFor(buffer.handle, newHeld)) {
      long handle = pool.tryAllocate(newHeld, newSize); // A shrink must work at the limit too.
      target = Handle.isReal(handle) ? Placement.pooled(pool, handle, newSize, newHeld) : null;
    }
    if (target != null) {
      move(buffer, target);
    } else if (buffer.isGuarded()
        || !resizeInPlace(buffer, buffer.details, newSize, held, newHeld)) {
      move(
          buffer,
          Placement.pooled(pool, pool.allocate(newHeld, newSize, growing), newSize, newHeld));
    }
  }

  private boolean resizeInPlace(
      EbbBuffer buffer, @Nullable BufferDetails details, int newSize, int held, int newHeld) {
    Placement resized = details == null ? null : details.placement().resized(newSize, newHeld);
    placer.wipe(buffer, newSize);
    if (newHeld != held && !buffer.pool().resize(buffer.handle, held, newHeld)) {
      return false;
    }
    buffer.pool().countResized(newSize - buffer.capacity());
    if (details != null && resized != null) {
      details.movedTo(resized);
      buffer.details = details;
    }
    return true;
  }

  private void move(EbbBuffer buffer, Placement target) {
    int oldSize = buffer.capacity();
    if (oldSize < LONG_COPY) {
      copyAndFree(buffer, target);
      return;
    }
    // Both places count as live until the old one is freed. That must not pass for demand.
    target.pool().countResized(-oldSize);
    try {
      copyAndFree(buffer, target);
    } finally {
      target.pool().countResized(oldSize);
    }
  }

  private void copyAndFree(EbbBuffer buffer, Placement target) {
    int kept = Math.min(buffer.capacity(), target.size());
    int at = Handle.offset(target.handle());
    RegionCopies.copy(buffer.region, buffer.offset(), target.region(), at, kept);
    placer.free(buffer);
    if (buffer.details != null) {
      buffer.details.movedTo(target);
    }
    buffer.region = target.region();
    buffer.handle = target.handle();
  }
}
