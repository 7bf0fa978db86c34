package io.ebb.internal.memory.buffer;

import io.ebb.internal.memory.buffer.Watcher.Watch;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.IllegalReferenceCountException;
import java.lang.ref.Reference;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * A composite that can be watched, passes touches on, and still grows after its allocator closes.
 */
final class EbbCompositeByteBuf extends CompositeByteBuf {
  /** What a touch may cost on average. Each slice passes its touches on to the whole composite. */
  private static final int COMPONENTS_PER_TOUCH = 16;

  /** Enough for one trip down a pipeline. These touches reach every component. */
  private static final int FIRST_TOUCHES = 32;

  private final BufferSource source;
  private final @Nullable Watch watch;

  /** A race only loses a step. */
  private long touches;

  EbbCompositeByteBuf(BufferSource source, boolean direct, int maxComponents) {
    super(source.allocator(), direct, maxComponents);
    this.source = source;
    watch = source.watcher.made(this, Watcher.ALWAYS);
  }

  @Override
  protected void deallocate() {
    try {
      super.deallocate();
    } finally {
      source.watcher.released(this, watch);
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public ByteBufAllocator alloc() {
    return source.allocator();
  }

  @Override
  public String toString(int index, int length, Charset charset) {
    checkIndex(index, length); // See CheckedViews.
    return super.toString(index, length, charset);
  }

  @Override
  public CompositeByteBuf retain() {
    return retain(1);
  }

  @Override
  public CompositeByteBuf retain(int increment) {
    try {
      super.retain(increment);
    } catch (IllegalReferenceCountException e) {
      source.watcher.misused(e, watch);
      throw e;
    }
    if (watch != null) {
      watch.retained(increment);
    }
    return this;
  }

  @Override
  public boolean release() {
    return release(1);
  }

  @Override
  public boolean release(int decrement) {
    if (watch != null && decrement > 0 && decrement <= refCnt()) {
      watch.releasing(decrement, refCnt());
    }
    try {
      return super.release(decrement);
    } catch (IllegalReferenceCountException e) {
      source.watcher.misused(e, watch);
      throw e;
    }
  }

  @Override
  public CompositeByteBuf touch() {
    return touch(null);
  }

  @Override
  public CompositeByteBuf touch(@Nullable Object hint) {
    if (hint instanceof IllegalReferenceCountException fault && refCnt() == 0) {
      source.watcher.misused(fault, watch);
      return this;
    }
    if (watch != null) {
      watch.touched(hint);
    }
    if (hint != null && source.watcher.costOf(0) > 0 && refCnt() > 0 && passesTouchOn()) {
      try {
        for (int i = 0; i < numComponents(); i++) {
          internalComponent(i).touch(hint);
        }
      } catch (IllegalReferenceCountException | IndexOutOfBoundsException e) {
        return this; // A component was released or shrunk. That is for a real use to report.
      }
    }
    return this;
  }

  private boolean passesTouchOn() {
    return ++touches <= FIRST_TOUCHES
        || touches % (1 + numComponents() / COMPONENTS_PER_TOUCH) == 0;
  }
}
