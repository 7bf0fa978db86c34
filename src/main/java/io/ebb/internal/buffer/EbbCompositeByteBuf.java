package io.ebb.internal.buffer;

import io.ebb.internal.leak.LeakRecord;
import io.ebb.internal.leak.ReferenceLog;
import io.ebb.internal.leak.ReferenceLog.Ending;
import io.ebb.internal.netty.LeakRelay;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.IllegalReferenceCountException;
import io.netty.util.ResourceLeakTracker;
import java.lang.ref.Reference;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** A composite that is tracked, passes touches on, and still grows after its allocator closes. */
final class EbbCompositeByteBuf extends CompositeByteBuf {
  /** What a touch may cost on average. Each slice passes its touches on to the whole composite. */
  private static final int COMPONENTS_PER_TOUCH = 16;

  /** Enough for one trip down a pipeline. These touches reach every component. */
  private static final int FIRST_TOUCHES = 32;

  private final BufferSource source;
  private final Bookkeeper books;
  private final @Nullable ResourceLeakTracker<ByteBuf> nettysTracker;
  private final @Nullable ReferenceLog log;
  private @Nullable LeakRecord record;

  /** A race only loses a step. */
  private long touches;

  EbbCompositeByteBuf(BufferSource source, Bookkeeper books, boolean direct, int maxComponents) {
    super(source.allocator(), direct, maxComponents);
    this.source = source;
    this.books = books;
    nettysTracker = LeakRelay.track(this);
    record = books.madeComposite(this);
    log = record == null ? null : record.log();
  }

  @Override
  @SuppressWarnings("ReachabilityFenceUsage") // Nothing before it throws.
  protected void deallocate() {
    LeakRecord tracked = record;
    if (tracked != null) {
      record = null;
      books.releasedComposite(tracked);
      Reference.reachabilityFence(this);
    }
    super.deallocate();
    if (nettysTracker != null) {
      nettysTracker.close(this);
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
      throw books.explain(e, log);
    }
    if (log != null) {
      log.retained(increment);
    }
    return touch(null);
  }

  @Override
  public boolean release() {
    return release(1);
  }

  @Override
  public boolean release(int decrement) {
    if (log != null && decrement > 0 && decrement <= refCnt()) {
      log.releasing(decrement, decrement == refCnt() ? Ending.THE_BUFFER : Ending.NOTHING);
    }
    try {
      return super.release(decrement);
    } catch (IllegalReferenceCountException e) {
      throw books.explain(e, log);
    }
  }

  @Override
  public CompositeByteBuf touch() {
    return touch(null);
  }

  @Override
  public CompositeByteBuf touch(@Nullable Object hint) {
    if (hint instanceof IllegalReferenceCountException fault && refCnt() == 0) {
      var unused = books.explain(fault, log);
      return this;
    }
    LeakRecord tracked = record;
    if (tracked != null) {
      tracked.touch(hint);
    }
    if (hint != null && books.isTracking() && refCnt() > 0 && passesTouchOn()) {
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
