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
    int held = heldFor(pool, size);
    return guarded != null ? guarded : Placement.pooled(pool, pool.allocate(held), size, held);
  }

  /** Whether a buffer may hold more than its capacity from the start, and so needs a watch. */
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

  Watch newWatch(Placement placement) {
    return new Watch(placement, diagnostics.wiper());
  }

  /** The buffer's watch, or else a new one that the caller may give it. */
  Watch watchFor(EbbBuffer buffer, int size) {
    if (buffer.watch != null) {
      return buffer.watch;
    }
    Watch late =
        newWatch(new Placement(buffer.pool(), buffer.region, buffer.handle, size, size, null));
    late.expose(); // Nobody noted whether the buffer gave out a view before.
    return late;
  }

  /** It needs no Java heap. */
  void free(EbbBuffer buffer) {
    if (buffer.watch == null) {
      wipe(buffer, 0);
      buffer.pool().free(buffer.handle, buffer.capacity());
    } else {
      buffer.watch.placement().free(diagnostics.wiper());
    }
  }

  void wipe(EbbBuffer buffer, int from) {
    Wiper wiper = diagnostics.wiper();
    if (wiper != null && from < buffer.capacity()) {
      wiper.wipe(buffer.region, buffer.offset() + from, buffer.capacity() - from);
    }
  }
}
