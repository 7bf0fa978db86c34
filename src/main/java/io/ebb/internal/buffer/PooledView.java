package io.ebb.internal.buffer;

import io.ebb.internal.leak.ReferenceLog;
import io.ebb.internal.leak.ReferenceLog.Ending;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.AbstractReferenceCounted;
import io.netty.util.IllegalReferenceCountException;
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

  private final boolean isRetained;
  private final Count count;

  /** The count of a retained view, which releases its parent at the end. */
  private static final class Count extends AbstractReferenceCounted {
    private final ByteBuf parent;

    Count(ByteBuf parent) {
      this.parent = parent;
    }

    @Override
    protected void deallocate() {
      parent.release();
    }

    @Override
    public Count touch(@Nullable Object hint) {
      return this;
    }
  }

  private PooledView(
      EbbBuffer root,
      boolean isSlice,
      int start,
      int maxCapacity,
      ByteBuf parent,
      @Nullable Count shared) {
    super(root, start, maxCapacity);
    this.isSlice = isSlice;
    this.isRetained = shared == null;
    this.count = shared == null ? new Count(parent) : shared;
  }

  static ByteBuf retainedSliceOf(EbbBuffer root, int index, int length) {
    Objects.checkFromIndexSize(index, length, root.capacity());
    return newSlice(root, index, length, root, null);
  }

  static ByteBuf retainedDuplicateOf(EbbBuffer root) {
    root.noteView();
    return newDuplicate(root, root.readerIndex(), root.writerIndex(), root, null);
  }

  /** With no {@code shared} count, the new view is a retained one. */
  private static ByteBuf newSlice(
      EbbBuffer root, int start, int length, ByteBuf parent, @Nullable Count shared) {
    PooledView slice = new PooledView(root, true, start, length, parent, shared);
    slice.writerIndex(length);
    root.noteSlice(length);
    return slice.holdParent();
  }

  private static ByteBuf newDuplicate(
      EbbBuffer root, int reader, int writer, ByteBuf parent, @Nullable Count shared) {
    PooledView duplicate = new PooledView(root, false, 0, root.maxCapacity(), parent, shared);
    duplicate.setIndex(reader, writer).markReaderIndex().markWriterIndex();
    return duplicate.holdParent();
  }

  /** Comes last in the making, so that a failure leaves the parent's count alone. */
  private ByteBuf holdParent() {
    if (isRetained) {
      count.parent.retain();
    }
    return this;
  }

  @Override
  EbbBuffer root() {
    ensureAccessible();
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
    return newSlice(root, inRoot(index, length), length, this, count);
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
    return duplicate(count);
  }

  @Override
  public ByteBuf retainedDuplicate() {
    return duplicate(null);
  }

  private ByteBuf duplicate(@Nullable Count shared) {
    // Netty's plain slice of a retained view still duplicates to the whole root.
    if (isSlice && isRetained && DUPLICATES_KEEP_BOUNDS) {
      return newSlice(root(), start, capacity(), this, shared)
          .setIndex(readerIndex(), writerIndex());
    }
    int reader = start + readerIndex();
    int writer = start + writerIndex();
    // Netty's starts a plain duplicate with the root's indexes as its marks.
    return shared != null && (isSlice || isRetained)
        ? newDuplicate(root(), root.readerIndex(), root.writerIndex(), this, shared)
            .setIndex(reader, writer)
        : newDuplicate(root(), reader, writer, this, shared);
  }

  @Override
  public ByteBuf asReadOnly() {
    // Netty's read-only view skips a plain duplicate, and so shares the root's count.
    return isSlice || isRetained
        ? super.asReadOnly()
        : root().duplicate().setIndex(readerIndex(), writerIndex()).asReadOnly();
  }

  @Override
  public int refCnt() {
    return count.refCnt();
  }

  @Override
  public ByteBuf retain() {
    return retain(1);
  }

  @Override
  public ByteBuf retain(int increment) {
    try {
      count.retain(increment);
    } catch (IllegalReferenceCountException e) {
      throw root.explain(e);
    }
    root.noteRetain(increment);
    return this;
  }

  @Override
  public boolean release() {
    return release(1);
  }

  @Override
  public boolean release(int decrement) {
    ReferenceLog log = root.log();
    if (log != null && decrement > 0) {
      // The last reference is noted as it goes to the parent.
      int ownReferences =
          decrement < refCnt() ? decrement : decrement == refCnt() ? decrement - 1 : 0;
      if (ownReferences > 0) {
        log.releasing(ownReferences, Ending.NOTHING);
      }
    }
    try {
      return count.release(decrement);
    } catch (IllegalReferenceCountException e) {
      throw root.explain(e);
    }
  }

  @Override
  public ByteBuf touch() {
    return touch(null);
  }

  @Override
  public ByteBuf touch(@Nullable Object hint) {
    if (hint instanceof IllegalReferenceCountException fault && refCnt() == 0) {
      var unused = root.explain(fault);
    } else {
      root.touch(hint);
    }
    return this;
  }
}
