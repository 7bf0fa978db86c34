package io.ebb.internal.buffer;

import io.ebb.internal.guard.Shadow;
import io.ebb.internal.guard.ShadowGuard;
import io.ebb.internal.netty.Alignment;
import io.ebb.internal.pool.Pool;
import org.jspecify.annotations.Nullable;

/**
 * Takes and gives up buffers' memory off the fast path, where it may be the guard's or need wiping.
 * Any thread may call this.
 */
final class Placer {
  private final Pool directPool;
  private final Diagnostics diagnostics;
  private final @Nullable String scopeName;

  Placer(Pool directPool, Diagnostics diagnostics, @Nullable String scopeName) {
    this.directPool = directPool;
    this.diagnostics = diagnostics;
    this.scopeName = scopeName;
  }

  /** Memory for a new buffer. */
  Placement place(Pool pool, int size) {
    Placement guarded = pool == directPool && diagnostics.guardsNext() ? guarded(size) : null;
    if (guarded != null) {
      return guarded;
    }
    int held = heldFor(pool, size);
    long handle = pool.allocate(held, size, false);
    pool.afterGrowth(size);
    return Placement.pooled(pool, handle, size, held);
  }

  /** Whether a buffer may hold more than its capacity from the start, and so needs details. */
  boolean pads(Pool pool) {
    return Alignment.IS_SET && pool == directPool;
  }

  int heldFor(Pool pool, int size) {
    return pads(pool) ? Alignment.padded(size) : size;
  }

  /** Null if the guard has no room. */
  @Nullable Placement guarded(int size) {
    ShadowGuard guard = diagnostics.guard();
    Shadow shadow = guard == null ? null : guard.allocate(Alignment.padded(size), scopeName);
    return shadow == null ? null : Placement.guarded(directPool, shadow, size);
  }

  BufferDetails newDetails(Placement placement) {
    return new BufferDetails(placement, diagnostics.wiper());
  }

  /** The buffer's details, or else new ones that the caller may give it. */
  BufferDetails detailsFor(EbbBuffer buffer, int size) {
    if (buffer.details != null) {
      return buffer.details;
    }
    BufferDetails late =
        newDetails(new Placement(buffer.pool(), buffer.region, buffer.handle, size, size, null));
    late.expose(); // Nobody noted whether the buffer gave out a view before.
    return late;
  }

  /** It needs no Java heap. */
  void free(EbbBuffer buffer) {
    if (buffer.details == null) {
      wipe(buffer, 0);
      buffer.pool().free(buffer.handle, buffer.capacity());
    } else {
      buffer.details.placement().free(diagnostics.wiper());
    }
  }

  void wipe(EbbBuffer buffer, int from) {
    Wiper wiper = diagnostics.wiper();
    if (wiper != null && from < buffer.capacity()) {
      wiper.wipe(buffer.region, buffer.offset() + from, buffer.capacity() - from);
    }
  }
}
