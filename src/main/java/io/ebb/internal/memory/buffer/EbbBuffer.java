package io.ebb.internal.memory.buffer;

import io.ebb.internal.memory.cache.ThreadCache;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.util.ByteProcessor;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A buffer with memory of its own, direct or heap: where its bytes are, how it grows, its views,
 * and its copies and searches.
 *
 * <p>A call that races a resize or the release may see any mix of old and new fields, so each raw
 * access is checked against the very region that it uses. Each ends in a reachability fence, since
 * the memory of a buffer that nobody releases may be reclaimed as soon as the object is collected.
 * Copies use absolute positions, so several threads may read one buffer.
 */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
public abstract class EbbBuffer extends CountedBuffer {

  /** Stands in for the internal view, to note a view of another kind without another field. */
  private static final ByteBuffer VIEWED = ByteBuffer.allocate(0);

  /** The last capacity that Netty's rule for growth gives before {@code Integer.MAX_VALUE}. */
  private static final int LAST_STEP = 2044 << 20;

  /** The cache that a release on its thread may hand the slot to, with nothing else to do. */
  @Nullable ThreadCache cache;

  /** {@link Region#NOWHERE} before the buffer has its memory, and once it has let go of it. */
  Region region;

  long handle;

  private int capacity;

  /** Null until the buffer {@link #hasViews has views}, and not again while it lives. */
  private @Nullable ByteBuffer internalView;

  private @Nullable Remains remains;

  EbbBuffer(
      BufferSource source,
      @Nullable ThreadCache cache,
      Region region,
      long handle,
      int capacity,
      int maxCapacity) {
    super(source, maxCapacity);
    this.cache = cache;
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
      reserved = capacity >= LAST_STEP ? Os.MAX_REGION_SIZE : source.placer.sizeOf(memory, handle);
    }
    return Math.min(reserved, maxCapacity()) - writerIndex();
  }

  @Override
  public final ByteBuf capacity(int newCapacity) {
    checkNewCapacity(newCapacity);
    int oldCapacity = capacity;
    if (newCapacity != oldCapacity) {
      source.placer.resize(this, newCapacity);
      capacity = newCapacity;
      internalView = hasViews() ? VIEWED : null;
      trimIndicesToCapacity(newCapacity);
      if (remains != null) {
        remains.follow(this);
      }
      watch = source.watcher.resized(this, watch, oldCapacity);
      if (cache != null && (watch != null || !source.placer.isCacheable(region, handle))) {
        cache = null;
      }
      Reference.reachabilityFence(this);
    }
    return this;
  }

  /** For a watcher that wants to free the memory if nobody else does. */
  public final Remains remains() {
    if (remains == null) {
      remains = new Remains(source.placer, this);
    }
    return remains;
  }

  final void forgetMemory() {
    region = Region.NOWHERE;
    if (internalView != null) { // Even a store of null has a barrier.
      internalView = null;
    }
    if (remains != null) {
      remains.follow(this);
    }
  }

  @Override
  public final @Nullable ByteBuf unwrap() {
    return null;
  }

  @Override
  public final ByteBuffer nioBuffer(int index, int length) {
    checkIndex(index, length);
    expose();
    return region.bytes().slice(offset() + index, length);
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
    Remains current = remains;
    if (current != null) {
      current.expose();
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public final ByteBuf getBytes(int index, byte[] dst, int dstIndex, int length) {
    checkDstIndex(index, length, dstIndex, dst.length);
    RegionCopies.read(region, offset() + index, dst, dstIndex, length);
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, byte[] src, int srcIndex, int length) {
    checkSrcIndex(index, length, srcIndex, src.length);
    RegionCopies.write(src, srcIndex, region, offset() + index, length);
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf getBytes(int index, ByteBuffer dst) {
    int length = dst.remaining();
    checkIndex(index, length);
    dst.put(dst.position(), region.bytes(), offset() + index, length).position(dst.limit());
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, ByteBuffer src) {
    int length = src.remaining();
    checkIndex(index, length);
    region
        .bytesToWrite(offset() + index, length)
        .put(offset() + index, src, src.position(), length);
    src.position(src.limit());
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf getBytes(int index, ByteBuf dst, int dstIndex, int length) {
    checkDstIndex(index, length, dstIndex, dst.capacity());
    if (dst instanceof EbbBuffer other) {
      other.ensureAccessible();
      RegionCopies.copy(region, offset() + index, other.region, other.offset() + dstIndex, length);
      Reference.reachabilityFence(other);
    } else if (isViewOfOurs(dst)) {
      dst.setBytes(dstIndex, this, index, length); // It comes back with its root, and no garbage.
    } else {
      ForeignCopies.copyOut(this, index, dst, dstIndex, length);
    }
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, ByteBuf src, int srcIndex, int length) {
    checkSrcIndex(index, length, srcIndex, src.capacity());
    if (src instanceof EbbBuffer || isViewOfOurs(src)) {
      src.getBytes(srcIndex, this, index, length);
    } else {
      ForeignCopies.copyIn(src, srcIndex, this, index, length);
    }
    Reference.reachabilityFence(this);
    return this;
  }

  // Not every buffer can be unwrapped: a ReplayingDecoder's throws.
  @SuppressWarnings("deprecation") // It is the base of Netty's slices and duplicates all the same.
  private static boolean isViewOfOurs(ByteBuf buffer) {
    return buffer instanceof PooledView
        || (buffer instanceof io.netty.buffer.AbstractDerivedByteBuf
            && buffer.unwrap() instanceof EbbBuffer);
  }

  @Override
  public final ByteBuf copy(int index, int length) {
    checkIndex(index, length);
    return newBufferLikeThis(length).writeBytes(this, index, length);
  }

  private ByteBuf newBufferLikeThis(int capacity) {
    if (source.replaced != Replaced.NONE) {
      // An adaptive buffer's copy may outgrow the original's maximum, by as much as a chunk.
      int max = source.replaced == Replaced.ADAPTIVE ? Integer.MAX_VALUE : maxCapacity();
      // The allocator may be a subclass that counts or wraps its buffers.
      return isDirect() ? alloc().directBuffer(capacity, max) : alloc().heapBuffer(capacity, max);
    }
    // Ebb's own allocator could be closed between alloc() and the request.
    return isDirect()
        ? source.newDirectBuffer(capacity, maxCapacity())
        : source.newHeapBuffer(capacity, maxCapacity());
  }

  @Override
  public final int setCharSequence(int index, CharSequence text, Charset charset) {
    byte[] bytes = Encodings.encode(text, charset);
    if (bytes == null) {
      return super.setCharSequence(index, text, charset);
    }
    checkIndex(index, roomFor(text, charset));
    setBytes(index, bytes, 0, bytes.length);
    return bytes.length;
  }

  @Override
  public final int writeCharSequence(CharSequence text, Charset charset) {
    byte[] bytes = Encodings.encode(text, charset);
    if (bytes == null) {
      return super.writeCharSequence(text, charset);
    }
    ensureWritable(roomFor(text, charset));
    writeBytes(bytes, 0, bytes.length);
    return bytes.length;
  }

  /** Netty asks for room for the worst case, whatever the text needs. */
  private static int roomFor(CharSequence text, Charset charset) {
    return charset.equals(StandardCharsets.UTF_8) ? ByteBufUtil.utf8MaxBytes(text) : text.length();
  }

  @Override
  public final String toString(int index, int length, Charset charset) {
    checkIndex(index, length); // See CheckedViews.
    return super.toString(index, length, charset);
  }

  @Override
  public final int indexOf(int fromIndex, int toIndex, byte value) {
    return fromIndex >= 0 && fromIndex < toIndex && toIndex <= capacity()
        ? find(fromIndex, toIndex - fromIndex, ByteSearch.values(value))
        : super.indexOf(fromIndex, toIndex, value);
  }

  @Override
  public final int forEachByte(ByteProcessor processor) {
    int values = ByteSearch.valuesSoughtBy(processor);
    return values == ByteSearch.UNKNOWN
        ? super.forEachByte(processor)
        : find(readerIndex(), readableBytes(), values);
  }

  @Override
  public final int forEachByte(int index, int length, ByteProcessor processor) {
    int values = ByteSearch.valuesSoughtBy(processor);
    return values == ByteSearch.UNKNOWN
        ? super.forEachByte(index, length, processor)
        : find(index, length, values);
  }

  private int find(int index, int length, int values) {
    checkIndex(index, length);
    int distance = ByteSearch.first(region, offset() + index, length, values);
    Reference.reachabilityFence(this);
    return distance < 0 ? -1 : index + distance;
  }
}
