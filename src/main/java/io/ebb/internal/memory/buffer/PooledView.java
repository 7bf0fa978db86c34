package io.ebb.internal.memory.buffer;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A slice or duplicate that counts references as those of Netty's pooled buffers do. A retained one
 * has a count of its own, and holds one reference to the buffer that it was made from. A plain view
 * of that shares its count.
 *
 * <p>Netty's classes for this won't do: their objects are recycled, and Ebb's never are. Each
 * access checks the root's count and bounds too, so a view whose root was released or shrunk behind
 * its back reaches nobody else's bytes.
 */
final class PooledView extends ContiguousBuffer {
  /**
   * Before Netty 4.1.111, the duplicate of a slice spans the whole root. gRPC's cumulator finds its
   * indexes by that, so the answer has to be that of the release at hand.
   */
  private static final boolean DUPLICATES_KEEP_BOUNDS =
      Unpooled.wrappedBuffer(new byte[2]).slice(0, 1).duplicate().capacity() == 1;

  private final EbbBuffer root;

  /** The root's index of this view's first byte. */
  private final int start;

  private final boolean isSlice;

  /** What a retained view releases at its end. */
  private final ByteBuf parent;

  /** The retained view whose count a plain view shares. Null for a retained view. */
  private final @Nullable PooledView counter;

  /**
   * {@code ByteBufUtil.isAccessible} reads a view's own count, whatever {@link #refCnt} says. So a
   * retained view ends its latest plain one with itself. Any use of an earlier one throws all the
   * same.
   */
  private @Nullable PooledView latestPlain;

  private PooledView(
      EbbBuffer root,
      boolean isSlice,
      int start,
      int maxCapacity,
      ByteBuf parent,
      @Nullable PooledView counter) {
    super(root.lane, maxCapacity);
    this.root = root;
    this.start = start;
    this.isSlice = isSlice;
    this.parent = counter == null ? parent : root; // A chain of plain views must not add up.
    this.counter = counter;
    if (root.watch != null) {
      watch = counter == null ? root.watch.ofView() : counter.watch;
    }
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
      EbbBuffer root, int start, int length, ByteBuf parent, @Nullable PooledView shared) {
    PooledView slice = new PooledView(root, true, start, length, parent, shared);
    slice.writerIndex(length);
    root.noteSlice(length);
    return slice.holdParent();
  }

  private static ByteBuf newDuplicate(
      EbbBuffer root, int reader, int writer, ByteBuf parent, @Nullable PooledView shared) {
    PooledView duplicate = new PooledView(root, false, 0, root.maxCapacity(), parent, shared);
    duplicate.setIndex(reader, writer).markReaderIndex().markWriterIndex();
    return duplicate.holdParent();
  }

  /** Comes last in the making, so that a failure leaves the parent's count alone. */
  private ByteBuf holdParent() {
    if (counter == null) {
      parent.retain();
    } else {
      counter.latestPlain = this;
    }
    return this;
  }

  @Override
  protected void deallocate() {
    if (latestPlain != null) {
      latestPlain.setRefCnt(0);
    }
    parent.release();
  }

  private PooledView counter() {
    return counter == null ? this : counter;
  }

  /** The root, unless it or this view has been released. */
  private EbbBuffer liveRoot() {
    counter().ensureAccessible();
    return root.live();
  }

  @Override
  EbbBuffer root() {
    return root;
  }

  @Override
  int inRoot(int index, int length) {
    counter().ensureAccessible();
    return root.inRoot(start + Objects.checkFromIndexSize(index, length, capacity()), length);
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
    liveRoot().capacity(newCapacity);
    return this;
  }

  @Override
  public ByteBuf slice(int index, int length) {
    return newSlice(root, inRoot(index, length), length, this, counter());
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
    return duplicate(counter());
  }

  @Override
  public ByteBuf retainedDuplicate() {
    return duplicate(null);
  }

  private ByteBuf duplicate(@Nullable PooledView shared) {
    // Netty's plain slice of a retained view still duplicates to the whole root.
    if (isSlice && counter == null && DUPLICATES_KEEP_BOUNDS) {
      return newSlice(liveRoot(), start, capacity(), this, shared)
          .setIndex(readerIndex(), writerIndex());
    }
    int reader = start + readerIndex();
    int writer = start + writerIndex();
    // Netty's starts a plain duplicate with the root's indexes as its marks.
    return shared != null && (isSlice || counter == null)
        ? newDuplicate(liveRoot(), root.readerIndex(), root.writerIndex(), this, shared)
            .setIndex(reader, writer)
        : newDuplicate(liveRoot(), reader, writer, this, shared);
  }

  @Override
  public ByteBuf asReadOnly() {
    // Netty's read-only view skips a plain duplicate, and so shares the root's count.
    return isSlice || counter == null
        ? super.asReadOnly()
        : liveRoot().duplicate().setIndex(readerIndex(), writerIndex()).asReadOnly();
  }

  @Override
  public int refCnt() {
    return counter == null ? super.refCnt() : counter.refCnt();
  }

  @Override
  public ByteBuf retain() {
    return retain(1);
  }

  @Override
  public ByteBuf retain(int increment) {
    if (counter == null) {
      return super.retain(increment);
    }
    counter.retain(increment);
    return this;
  }

  @Override
  public boolean release() {
    return counter == null ? super.release() : counter.release();
  }

  @Override
  public boolean release(int decrement) {
    return counter == null ? super.release(decrement) : counter.release(decrement);
  }

  @Override
  public ByteBuf unwrap() {
    return root;
  }

  @Override
  public boolean isDirect() {
    return root.isDirect();
  }

  @Override
  public boolean hasArray() {
    return root.hasArray();
  }

  @Override
  public byte[] array() {
    return liveRoot().array();
  }

  @Override
  public int arrayOffset() {
    return root.arrayOffset() + start;
  }

  @Override
  public boolean hasMemoryAddress() {
    return root.hasMemoryAddress();
  }

  @Override
  public long memoryAddress() {
    return liveRoot().memoryAddress() + start;
  }

  @Override
  public ByteBuffer internalNioBuffer(int index, int length) {
    return nioBuffer(index, length);
  }

  @Override
  public String toString(int index, int length, Charset charset) {
    return root.toString(inRoot(index, length), length, charset);
  }

  @Override
  public ByteBuf getBytes(int index, OutputStream out, int length) throws IOException {
    root.getBytes(inRoot(index, length), out, length);
    return this;
  }

  @Override
  public int setBytes(int index, InputStream in, int length) throws IOException {
    return root.setBytes(inRoot(index, length), in, length);
  }

  // Netty's utilities loop over these three. Inherited, each would make three more virtual calls.

  @Override
  public byte getByte(int index) {
    return liveRoot()._getByte(start + Objects.checkIndex(index, capacity()));
  }

  @Override
  public int getInt(int index) {
    return liveRoot()._getInt(start + Objects.checkIndex(index, capacity() - 3));
  }

  @Override
  public long getLong(int index) {
    return liveRoot()._getLong(start + Objects.checkIndex(index, capacity() - 7));
  }

  @Override
  protected byte _getByte(int index) {
    return liveRoot()._getByte(start + index);
  }

  @Override
  protected void _setByte(int index, int value) {
    liveRoot()._setByte(start + index, value);
  }

  @Override
  protected short _getShort(int index) {
    return liveRoot()._getShort(start + index);
  }

  @Override
  protected void _setShort(int index, int value) {
    liveRoot()._setShort(start + index, value);
  }

  @Override
  protected int _getInt(int index) {
    return liveRoot()._getInt(start + index);
  }

  @Override
  protected void _setInt(int index, int value) {
    liveRoot()._setInt(start + index, value);
  }

  @Override
  protected long _getLong(int index) {
    return liveRoot()._getLong(start + index);
  }

  @Override
  protected void _setLong(int index, long value) {
    liveRoot()._setLong(start + index, value);
  }
}
