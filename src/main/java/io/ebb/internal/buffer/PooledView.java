package io.ebb.internal.buffer;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A slice or duplicate that counts references as those of Netty's pooled buffers do. A retained one
 * has a count of its own, and holds one reference to the buffer that it was made from. A plain view
 * of that shares its count.
 *
 * <p>Netty's classes for this won't do: their objects are recycled, and Ebb's never are.
 */
final class PooledView extends RangeOfBuffer {
  /**
   * Before Netty 4.1.111, the duplicate of a slice spans the whole root. gRPC's cumulator finds its
   * indexes by that, so the answer has to be that of the release at hand.
   */
  private static final boolean DUPLICATES_KEEP_BOUNDS =
      Unpooled.wrappedBuffer(new byte[2]).slice(0, 1).duplicate().capacity() == 1;

  private final boolean isSlice;

  /** The view whose count this one uses: itself, if it is a retained one. */
  private final PooledView counter;

  /** What a retained view releases at its end. */
  private final ByteBuf parent;

  private PooledView(
      EbbBuffer root,
      boolean isSlice,
      int start,
      int maxCapacity,
      ByteBuf parent,
      @Nullable PooledView counter) {
    super(root, start, maxCapacity);
    this.isSlice = isSlice;
    this.parent = parent;
    this.counter = counter == null ? this : counter;
  }

  static ByteBuf retainedSliceOf(EbbBuffer root, int index, int length) {
    Objects.checkFromIndexSize(index, length, root.capacity());
    root.noteView();
    return newSlice(root, index, length, root, null);
  }

  static ByteBuf retainedDuplicateOf(EbbBuffer root) {
    root.noteView();
    return newDuplicate(root, root.readerIndex(), root.writerIndex(), root, null);
  }

  /** With no {@code counter}, the new view is a retained one. */
  private static ByteBuf newSlice(
      EbbBuffer root, int start, int length, ByteBuf parent, @Nullable PooledView counter) {
    PooledView slice = new PooledView(root, true, start, length, parent, counter);
    slice.writerIndex(length);
    return slice.holdParent();
  }

  private static ByteBuf newDuplicate(
      EbbBuffer root, int reader, int writer, ByteBuf parent, @Nullable PooledView counter) {
    PooledView duplicate = new PooledView(root, false, 0, root.maxCapacity(), parent, counter);
    duplicate.setIndex(reader, writer).markReaderIndex().markWriterIndex();
    return duplicate.holdParent();
  }

  /** Comes last in the making, so that a failure leaves the parent's count alone. */
  private ByteBuf holdParent() {
    if (isRetained()) {
      parent.retain();
    }
    return this;
  }

  @SuppressWarnings("ReferenceEquality")
  private boolean isRetained() {
    return counter == this;
  }

  @Override
  EbbBuffer root() {
    counter.ensureAccessible();
    return root;
  }

  @Override
  public int capacity() {
    return isSlice ? maxCapacity() : root.capacity();
  }

  @Override
  public ByteBuf capacity(int newCapacity) {
    if (isSlice) {
      throw new UnsupportedOperationException("sliced buffer");
    }
    root().capacity(newCapacity);
    return this;
  }

  @Override
  public ByteBuf slice(int index, int length) {
    return newSlice(root, inRoot(index, length), length, this, counter);
  }

  @Override
  public ByteBuf retainedSlice() {
    return retainedSlice(readerIndex(), readableBytes());
  }

  @Override
  public ByteBuf retainedSlice(int index, int length) {
    return newSlice(root, inRoot(index, length), length, this, null);
  }

  @Override
  public ByteBuf duplicate() {
    return duplicate(counter);
  }

  @Override
  public ByteBuf retainedDuplicate() {
    return duplicate(null);
  }

  private ByteBuf duplicate(@Nullable PooledView sharedCounter) {
    // Netty's plain slice of a retained view still duplicates to the whole root.
    if (isSlice && isRetained() && DUPLICATES_KEEP_BOUNDS) {
      return newSlice(root(), start, capacity(), this, sharedCounter)
          .setIndex(readerIndex(), writerIndex());
    }
    int reader = start + readerIndex();
    int writer = start + writerIndex();
    // Netty's starts a plain duplicate with the root's indexes as its marks.
    return sharedCounter != null && (isSlice || isRetained())
        ? newDuplicate(root(), root.readerIndex(), root.writerIndex(), this, sharedCounter)
            .setIndex(reader, writer)
        : newDuplicate(root(), reader, writer, this, sharedCounter);
  }

  @Override
  public ByteBuf asReadOnly() {
    // Netty's read-only view skips a plain duplicate, and so shares the root's count.
    return isSlice || isRetained()
        ? super.asReadOnly()
        : root().duplicate().setIndex(readerIndex(), writerIndex()).asReadOnly();
  }

  @Override
  public int refCnt() {
    return isRetained() ? super.refCnt() : counter.refCnt();
  }

  @Override
  public ByteBuf retain() {
    return retain(1);
  }

  @Override
  public ByteBuf retain(int increment) {
    if (!isRetained()) {
      counter.retain(increment);
      return this;
    }
    super.retain(increment);
    return touch(null);
  }

  @Override
  public boolean release() {
    return isRetained() ? super.release() : counter.release();
  }

  @Override
  public boolean release(int decrement) {
    return isRetained() ? super.release(decrement) : counter.release(decrement);
  }

  @Override
  public ByteBuf touch() {
    return touch(null);
  }

  @Override
  public ByteBuf touch(@Nullable Object hint) {
    root.touch(hint);
    return this;
  }

  @Override
  protected void deallocate() {
    parent.release();
  }
}
