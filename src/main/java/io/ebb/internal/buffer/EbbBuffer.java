package io.ebb.internal.buffer;

import io.ebb.internal.leak.ReferenceLog;
import io.ebb.internal.leak.ReferenceLog.Ending;
import io.ebb.internal.os.Region;
import io.ebb.internal.pool.Pool;
import io.ebb.internal.space.Handle;
import io.netty.buffer.AbstractReferenceCountedByteBuf;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.IllegalReferenceCountException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A buffer's life: where its bytes are, how it grows, and its views.
 *
 * <p>The object is never reused, so a late call fails on the count. A call that races a resize or
 * the release may see any mix of old and new fields, so each raw access is checked against the very
 * region that it uses. With its superclasses the object fills 64 bytes: another field would cost
 * every allocation.
 */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
abstract class EbbBuffer extends AbstractReferenceCountedByteBuf {
  /** Stands in for the internal view, to note a view of another kind without another field. */
  private static final ByteBuffer VIEWED = ByteBuffer.allocate(0);

  /** The region of a released buffer that has let go of its own. */
  private static final Region NOWHERE = new Region(new byte[0], 0);

  /** The last capacity that Netty's rule for growth gives before {@code Integer.MAX_VALUE}. */
  private static final int LAST_STEP = 2044 << 20;

  final BufferSource source;

  /** Null unless the buffer is tracked or guarded, or has kept its memory in a shrink. */
  @Nullable BufferDetails details;

  Region region;
  long handle;
  private int capacity;

  /** Null until the buffer {@link #hasViews has views}, and not again while it lives. */
  private @Nullable ByteBuffer internalView;

  EbbBuffer(
      BufferSource source,
      @Nullable BufferDetails details,
      Region region,
      long handle,
      int capacity,
      int maxCapacity) {
    super(maxCapacity);
    this.source = source;
    this.details = details;
    this.region = region;
    this.handle = handle;
    this.capacity = capacity;
  }

  abstract Pool pool();

  /** Where the buffer starts in its region. */
  final int offset() {
    return Handle.offset(handle);
  }

  /**
   * Where a value lies in the region. Netty's slices and duplicates call the unchecked accessors
   * with bounds from before a shrink, so those check again here.
   */
  final int position(int index, int width) {
    return offset() + Objects.checkIndex(index, capacity - (width - 1));
  }

  @Override
  public final int capacity() {
    return capacity;
  }

  @Override
  public final int maxFastWritableBytes() {
    int reserved = isGuarded() ? capacity : pool().reservedSize(handle, capacity);
    if (capacity >= LAST_STEP && !isGuarded()) {
      reserved = region.size(); // Under the agent, alloc() would ask for more than a region holds.
    }
    return Math.min(reserved, maxCapacity()) - writerIndex();
  }

  final boolean isGuarded() {
    BufferDetails current = details;
    return current != null && current.isGuarded();
  }

  @Override
  public final ByteBuf capacity(int newCapacity) {
    checkNewCapacity(newCapacity);
    if (newCapacity != capacity) {
      source.resize(this, newCapacity);
      capacity = newCapacity;
      internalView = hasViews() ? VIEWED : null;
      trimIndicesToCapacity(newCapacity);
      Reference.reachabilityFence(this);
    }
    return this;
  }

  @Override
  protected final void deallocate() {
    Pool pool = pool();
    BufferDetails known = details;
    if (known == null && source.plain) {
      pool.free(handle, capacity);
    } else {
      source.release(this);
      // Without this, the buffer could be collected, and reported, in the middle of its release.
      Reference.reachabilityFence(this);
    }
    if (!pool.isPaged()) {
      // Only the collector frees such memory, and programs do keep released buffers.
      region = NOWHERE;
      if (internalView != null) { // Even a store of null has a barrier.
        internalView = null;
      }
      if (known != null) {
        known.forgetMemory();
      }
    }
    if (known != null) {
      known.closeNettysTracker(this); // Last, because it is a user's code and may throw.
    }
  }

  /** Null unless the buffer is or was tracked. */
  final @Nullable ReferenceLog log() {
    BufferDetails known = details;
    return known == null ? null : known.log;
  }

  final IllegalReferenceCountException explain(IllegalReferenceCountException fault) {
    return source.books.explain(fault, log());
  }

  @Override
  public final ByteBuf retain() {
    try {
      super.retain();
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
    return details == null ? this : noteRetain(1);
  }

  @Override
  public final ByteBuf retain(int increment) {
    try {
      super.retain(increment);
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
    return details == null ? this : noteRetain(increment);
  }

  /** For a retain of this buffer, or of a view with a count of its own. */
  final ByteBuf noteRetain(int increment) {
    ReferenceLog log = log();
    if (log != null) {
      log.retained(increment);
    }
    return touch(null);
  }

  @Override
  public final boolean release() {
    if (details != null) {
      return release(1);
    }
    try {
      return super.release();
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
  }

  @Override
  public final boolean release(int decrement) {
    ReferenceLog log = log();
    // Before the release, so that a thread which finds the count at zero finds this too.
    if (log != null && decrement > 0 && decrement <= refCnt()) {
      Ending otherwise = source.replaced == Replaced.POOLED ? Ending.A_VIEW : Ending.NOTHING;
      log.releasing(decrement, decrement == refCnt() ? Ending.THE_BUFFER : otherwise);
    }
    try {
      return super.release(decrement);
    } catch (IllegalReferenceCountException e) {
      throw explain(e);
    }
  }

  @Override
  public final ByteBuf touch() {
    return touch(null);
  }

  /** The agent has Netty pass the exception for a use after release to this, before it throws. */
  @Override
  public final ByteBuf touch(@Nullable Object hint) {
    BufferDetails known = details;
    if (hint instanceof IllegalReferenceCountException fault && refCnt() == 0) {
      var unused = explain(fault);
    } else if (known != null) {
      known.touch(hint);
    }
    return this;
  }

  @Override
  public final ByteBufAllocator alloc() {
    return source.allocator();
  }

  @Override
  @SuppressWarnings("deprecation") // Deprecated, but abstract.
  public final ByteOrder order() {
    return ByteOrder.BIG_ENDIAN;
  }

  @Override
  public final @Nullable ByteBuf unwrap() {
    return null;
  }

  @Override
  public final boolean isContiguous() {
    return true;
  }

  @Override
  public final int nioBufferCount() {
    return 1;
  }

  @Override
  public final ByteBuffer nioBuffer(int index, int length) {
    checkIndex(index, length);
    expose();
    return region.bytes().slice(offset() + index, length);
  }

  @Override
  public final ByteBuffer[] nioBuffers(int index, int length) {
    return new ByteBuffer[] {nioBuffer(index, length)};
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public final ByteBuffer internalNioBuffer(int index, int length) {
    checkIndex(index, length);
    ByteBuffer view = internalView;
    if (view == null || view == VIEWED) {
      view = nioBuffer(0, capacity);
      internalView = view;
    }
    return view.limit(index + length).position(index);
  }

  /**
   * Whether a slice, a duplicate or a composite may remember the capacity. Netty trusts their
   * bounds when it goes straight to the array or the address, so a shrink must then keep the
   * memory.
   */
  final boolean hasViews() {
    return internalView != null;
  }

  final void noteSlice(int length) {
    noteView();
    ReferenceLog log = log();
    if (log != null) {
      log.sliced(length);
    }
  }

  final void noteView() {
    if (internalView == null) {
      internalView = VIEWED;
    }
  }

  @Override
  public ByteBuf slice(int index, int length) {
    noteSlice(length);
    return super.slice(index, length);
  }

  @Override
  public ByteBuf duplicate() {
    noteView();
    return super.duplicate();
  }

  @Override
  public final ByteBuf retainedSlice() {
    return retainedSlice(readerIndex(), readableBytes());
  }

  @Override
  public final ByteBuf retainedSlice(int index, int length) {
    return source.replaced == Replaced.POOLED
        ? PooledView.retainedSliceOf(this, index, length)
        : super.retainedSlice(index, length);
  }

  @Override
  public final ByteBuf retainedDuplicate() {
    return source.replaced == Replaced.POOLED
        ? PooledView.retainedDuplicateOf(this)
        : super.retainedDuplicate();
  }

  @Override
  public final ByteBuf asReadOnly() {
    noteView();
    return super.asReadOnly();
  }

  @Override
  @SuppressWarnings("deprecation")
  public final ByteBuf order(ByteOrder endianness) {
    noteView(); // This call is the only sign that a composite has taken the buffer in.
    return super.order(endianness);
  }

  /** Notes that the bytes can now be reached without this object. */
  final void expose() {
    BufferDetails current = details;
    if (current != null) {
      current.expose();
      Reference.reachabilityFence(this);
    }
  }
}
