package io.ebb.internal.buffer;

import io.ebb.internal.leak.LeakRecord;
import io.ebb.internal.leak.Leakable;
import io.ebb.internal.leak.ReferenceLog;
import io.netty.buffer.ByteBuf;
import io.netty.util.ResourceLeakTracker;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a buffer carries beyond a plain one, if it is tracked or guarded or has spare memory.
 *
 * <p>The leak record holds this after the buffer is collected, so it must never lead to the buffer
 * or to its allocator. The buffer's user writes the fields; they are volatile for the thread that
 * makes reports.
 */
final class BufferDetails implements Leakable {
  private final @Nullable Wiper wiper;

  /** Null once a heap buffer has been released, so that its array can be collected. */
  private volatile @Nullable Placement placement;

  private volatile boolean exposed;

  /** Null unless the buffer is tracked. Only whoever has the buffer uses it. */
  @Nullable LeakRecord record;

  /** Set with the record, and kept after the release. */
  @Nullable ReferenceLog log;

  /** Null unless the user's detector counts every buffer. Only whoever has the buffer uses it. */
  @Nullable ResourceLeakTracker<ByteBuf> nettysTracker;

  BufferDetails(Placement placement, @Nullable Wiper wiper) {
    this.placement = placement;
    this.wiper = wiper;
  }

  Placement placement() {
    return Objects.requireNonNull(placement);
  }

  void forgetMemory() {
    placement = null;
  }

  void movedTo(Placement newPlacement) {
    placement = newPlacement;
  }

  boolean isGuarded() {
    Placement current = placement;
    return current != null && current.shadow() != null;
  }

  void expose() {
    if (!exposed) {
      exposed = true;
    }
  }

  void touch(@Nullable Object hint) {
    LeakRecord tracked = record; // Another holder may be releasing the buffer.
    if (tracked != null) {
      tracked.touch(hint);
    }
  }

  void closeNettysTracker(ByteBuf buffer) {
    if (nettysTracker != null) {
      nettysTracker.close(buffer);
    }
  }

  @Override
  public int bytes() {
    Placement current = placement;
    return current == null ? 0 : current.size();
  }

  @Override
  public boolean reclaim() {
    // A view or an address may still be in use, and nothing can tell. That memory stays lost.
    if (!exposed) {
      placement().free(wiper);
    }
    return !exposed;
  }
}
