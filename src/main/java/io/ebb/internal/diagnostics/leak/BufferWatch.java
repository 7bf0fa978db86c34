package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.diagnostics.leak.ReferenceLog.Ending;
import io.ebb.internal.memory.buffer.EbbBuffer;
import io.ebb.internal.memory.buffer.Remains;
import io.ebb.internal.memory.buffer.Watcher.Watch;
import io.netty.buffer.ByteBuf;
import io.netty.util.ResourceLeakTracker;
import org.jspecify.annotations.Nullable;

/**
 * Passes what happens to one buffer on to its record. The record holds this after the buffer is
 * collected, so it must never lead to the buffer. Only whoever has the buffer writes the fields.
 */
public final class BufferWatch implements Watch, Leakable {
  /** Null unless the buffer is tracked. */
  public @Nullable LeakRecord record;

  /** Set with the record, and kept after the release. */
  public @Nullable ReferenceLog log;

  /** Null after the release, and for a composite, whose components have their own. */
  public @Nullable Remains remains;

  /** Null unless the user's detector counts every buffer. */
  public @Nullable ResourceLeakTracker<ByteBuf> nettysTracker;

  /** The watch of the buffer that this view is of, or else this. */
  private final BufferWatch root;

  public BufferWatch() {
    root = this;
  }

  private BufferWatch(BufferWatch root) {
    this.root = root;
    this.log = root.log;
  }

  /** The record of a root buffer, if it is Ebb's and tracked. Only whoever has it may ask. */
  public static @Nullable LeakRecord recordOf(ByteBuf root) {
    return root instanceof EbbBuffer own && own.watch() instanceof BufferWatch watch
        ? watch.record
        : null;
  }

  public void setRecord(@Nullable LeakRecord newRecord) {
    record = newRecord;
    log = newRecord == null ? null : newRecord.log();
  }

  @Override
  public void retained(int references) {
    if (log != null) {
      log.retained(references);
    }
    countForItsSlice(references);
    touched(null);
  }

  private void countForItsSlice(int change) {
    LeakRecord tracked = record; // A view with its own count has none, and holds one reference.
    if (tracked != null) {
      tracked.journey().countReferences(change);
    }
  }

  @Override
  public ByteBuf handOut(ByteBuf slice) {
    LeakRecord tracked = record;
    return tracked == null ? slice : UseTracer.wrapSlice(slice, tracked.journey());
  }

  @Override
  public void releasing(int references, int count) {
    if (log == null) {
      return;
    }
    countForItsSlice(-references);
    if (root == this) {
      log.releasing(references, references == count ? Ending.THE_BUFFER : log.lesserEnding);
    } else if (references < count || references > 1) {
      // A view's last reference is noted as it goes to the parent.
      log.releasing(references < count ? references : references - 1, Ending.NOTHING);
    }
  }

  @Override
  public void touched(@Nullable Object hint) {
    LeakRecord tracked = root.record; // Another holder may be releasing the buffer.
    try {
      if (tracked != null) {
        tracked.touch(hint);
      }
    } catch (RuntimeException ignored) {
      // A channel or its headers may be anyone's class. Only sampled buffers get here: don't fail
      // at random.
    }
  }

  @Override
  public void sliced(int length) {
    if (log != null) {
      log.sliced(length);
    }
  }

  @Override
  public @Nullable Remains remains() {
    return remains;
  }

  @Override
  public Watch ofView() {
    if (log != null) {
      log.lesserEnding = Ending.A_VIEW;
    }
    return new BufferWatch(this);
  }

  @Override
  public int bytes() {
    Remains memory = remains; // The buffer may be in its release.
    return memory == null ? 0 : memory.capacity();
  }

  @Override
  public boolean isViewed() {
    return remains != null && remains.isViewed();
  }

  @Override
  public boolean reclaim() {
    return remains == null || remains.reclaim();
  }
}
