package io.ebb.internal.buffer;

import io.ebb.internal.heap.Handle;
import io.ebb.internal.heap.Pool;
import io.ebb.internal.os.Region;
import io.netty.buffer.AbstractReferenceCountedByteBuf;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A buffer's life: where its bytes are, how it grows, and its views.
 *
 * <p>The object is never reused, and its fields stay as they are after the release. So a late call
 * fails on the count, and one that races the release still finds mapped memory. With its
 * superclasses it fills 64 bytes: another field would cost every allocation.
 */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
abstract class EbbBuffer extends AbstractReferenceCountedByteBuf {
  final BufferSource source;

  /** Null unless the buffer is tracked or guarded. */
  final @Nullable Watch watch;

  Region region;
  long handle;
  private int capacity;
  private @Nullable ByteBuffer internalView;

  EbbBuffer(
      BufferSource source,
      @Nullable Watch watch,
      Region region,
      long handle,
      int capacity,
      int maxCapacity) {
    super(maxCapacity);
    this.source = source;
    this.watch = watch;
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
    return Math.min(reserved, maxCapacity()) - writerIndex();
  }

  final boolean isGuarded() {
    return watch != null && watch.isGuarded();
  }

  @Override
  public final ByteBuf capacity(int newCapacity) {
    checkNewCapacity(newCapacity);
    if (newCapacity != capacity) {
      source.resize(this, newCapacity);
      capacity = newCapacity;
      internalView = null;
      trimIndicesToCapacity(newCapacity);
      Reference.reachabilityFence(this);
    }
    return this;
  }

  @Override
  protected final void deallocate() {
    if (watch == null && source.isPlain()) {
      pool().free(handle, capacity);
    } else {
      source.release(this);
      // Without this, the buffer could be collected, and reported, in the middle of its release.
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public final ByteBuf touch(@Nullable Object hint) {
    if (watch != null && hint != null) {
      watch.touch(hint);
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
  public final ByteBuffer internalNioBuffer(int index, int length) {
    checkIndex(index, length);
    if (internalView == null) {
      internalView = nioBuffer(0, capacity);
    }
    return internalView.limit(index + length).position(index);
  }

  /** Notes that the bytes can now be reached without this object. */
  final void expose() {
    if (watch != null) {
      watch.expose();
      Reference.reachabilityFence(this);
    }
  }
}
