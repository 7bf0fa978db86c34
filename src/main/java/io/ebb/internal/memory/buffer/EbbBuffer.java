package io.ebb.internal.memory.buffer;

import io.ebb.internal.memory.buffer.Watcher.Watch;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import io.netty.buffer.ByteBuf;
import io.netty.util.ByteProcessor;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A root: a buffer with memory of its own, direct or heap. This has its growth and its views. */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
public abstract class EbbBuffer extends ContiguousBuffer {

  /** Stands in for the internal view, to note a view of another kind without another field. */
  private static final ByteBuffer VIEWED = ByteBuffer.allocate(0);

  /** The last capacity that Netty's rule for growth gives before {@code Integer.MAX_VALUE}. */
  private static final int LAST_STEP = 2044 << 20;

  /** {@link Region#NOWHERE} before the buffer has its memory, and once it has let go of it. */
  Region region;

  long handle;

  private int capacity;

  /** Null until the buffer {@link #hasViews has views}, and not again while it lives. */
  private @Nullable ByteBuffer internalView;

  EbbBuffer(Lane lane, Region region, long handle, int capacity, int maxCapacity) {
    super(lane, maxCapacity);

    this.region = region;
    this.handle = handle;
    this.capacity = capacity;
  }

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
    Region memory = region;
    int reserved = capacity;
    if (refCnt() > 0 && !(memory instanceof Loan)) {
      // Past the last step, another allocator's rule would ask for more than a region holds.
      reserved =
          capacity >= LAST_STEP ? Os.MAX_REGION_SIZE : lane.source.placer.sizeOf(memory, handle);
    }
    return Math.min(reserved, maxCapacity()) - writerIndex();
  }

  @Override
  public final ByteBuf capacity(int newCapacity) {
    checkNewCapacity(newCapacity);
    int oldCapacity = capacity;
    if (newCapacity != oldCapacity) {
      BufferSource source = lane.source;
      source.placer.resize(this, newCapacity);
      capacity = newCapacity;
      internalView = hasViews() ? VIEWED : null;
      trimIndicesToCapacity(newCapacity);
      watch = source.watcher.resized(this, watch, oldCapacity);
      if (watch != null || !source.placer.isCacheable(region, handle)) {
        lane = source.longWay;
      }
      Reference.reachabilityFence(this);
    }
    return this;
  }

  final void forgetMemory() {
    region = Region.NOWHERE;
    if (internalView != null) { // Even a store of null has a barrier.
      internalView = null;
    }
  }

  @Override
  public final @Nullable ByteBuf unwrap() {
    return null;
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
    if (watch != null) {
      watch.sliced(length);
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
    ByteBuf slice =
        lane.source.replaced == Replaced.POOLED
            ? PooledView.retainedSliceOf(this, index, length)
            : super.retainedSlice(index, length);
    Watch watching = watch;
    return watching == null ? slice : watching.handOut(slice);
  }

  @Override
  public final ByteBuf retainedDuplicate() {
    return lane.source.replaced == Replaced.POOLED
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

  private @Nullable Remains remains() {
    Watch watching = watch;
    return watching == null ? null : watching.remains();
  }

  /** Notes that the bytes can now be reached by their address. */
  final void expose() {
    Remains remains = remains();
    if (remains != null) {
      remains.expose();
      Reference.reachabilityFence(this);
    }
  }

  /** All of the region, to cut a view from that may outlive this object. */
  final ByteBuffer bytesToView() {
    Remains remains = remains();
    ByteBuffer bytes = remains == null ? region.bytes() : remains.bytesToView(region);
    Reference.reachabilityFence(this);
    return bytes;
  }

  final EbbBuffer live() {
    ensureAccessible();
    return this;
  }

  // Each kind has its own loops. In Netty's, the JIT would see all kinds of buffer, and inline
  // none.

  abstract int scanUp(int index, int length, ByteProcessor processor) throws Exception;

  abstract int scanDown(int index, int length, ByteProcessor processor) throws Exception;

  // Declared here for the views of this package. Each checks its bounds.

  @Override
  protected abstract byte _getByte(int index);

  @Override
  protected abstract void _setByte(int index, int value);

  @Override
  protected abstract short _getShort(int index);

  @Override
  protected abstract void _setShort(int index, int value);

  @Override
  protected abstract int _getInt(int index);

  @Override
  protected abstract void _setInt(int index, int value);

  @Override
  protected abstract long _getLong(int index);

  @Override
  protected abstract void _setLong(int index, long value);

  @Override
  final EbbBuffer root() {
    return this;
  }

  @Override
  final int inRoot(int index, int length) {
    checkIndex(index, length);
    return index;
  }

  @Override
  public final String toString(int index, int length, Charset charset) {
    checkIndex(index, length); // See CheckedViews.
    return super.toString(index, length, charset);
  }
}
