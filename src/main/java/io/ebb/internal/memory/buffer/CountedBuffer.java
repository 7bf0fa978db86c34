package io.ebb.internal.memory.buffer;

import io.ebb.internal.memory.buffer.Watcher.Watch;
import io.netty.buffer.AbstractReferenceCountedByteBuf;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.IllegalReferenceCountException;
import org.jspecify.annotations.Nullable;

/**
 * A buffer or view whose references are counted, and shown to its watch if it has one. The object
 * is never reused, so a late call fails on the count.
 */
public abstract class CountedBuffer extends AbstractReferenceCountedByteBuf {
  /** The way back for its memory, and to its source. */
  Lane lane;

  /** Null for most buffers. It stays after the release, to explain a later use. */
  @Nullable Watch watch;

  CountedBuffer(Lane lane, int maxCapacity) {
    super(maxCapacity);
    this.lane = lane;
  }

  /** Only whoever has the buffer may ask. */
  public final @Nullable Watch watch() {
    return watch;
  }

  private IllegalReferenceCountException explain(IllegalReferenceCountException fault) {
    lane.source.watcher.misused(fault, watch);
    return fault;
  }

  @Override
  public ByteBuf retain() {
    try {
      super.retain();
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
    return noteRetain(1);
  }

  @Override
  public ByteBuf retain(int increment) {
    try {
      super.retain(increment);
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
    return noteRetain(increment);
  }

  private ByteBuf noteRetain(int increment) {
    Watch watching = watch;
    if (watching != null) {
      watching.retained(increment);
    }
    return this;
  }

  @Override
  public boolean release() {
    noteRelease(1);
    try {
      return super.release();
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
  }

  @Override
  public boolean release(int decrement) {
    noteRelease(decrement);
    try {
      return super.release(decrement);
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
  }

  private void noteRelease(int decrement) {
    Watch watching = watch;
    if (watching != null && decrement > 0 && decrement <= refCnt()) {
      watching.releasing(decrement, refCnt());
    }
  }

  @Override
  public final ByteBuf touch() {
    return touch(null);
  }

  /** A use after release arrives here too, where Netty has been made to pass it on as a hint. */
  @Override
  public final ByteBuf touch(@Nullable Object hint) {
    Watch watching = watch;
    if (hint instanceof IllegalReferenceCountException fault && refCnt() == 0) {
      var unused = explain(fault);
    } else if (watching != null) {
      watching.touched(hint);
    }
    return this;
  }

  @Override
  public final ByteBufAllocator alloc() {
    return lane.source.allocator();
  }
}
