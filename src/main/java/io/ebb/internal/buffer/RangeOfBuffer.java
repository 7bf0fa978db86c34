package io.ebb.internal.buffer;

import io.netty.buffer.AbstractByteBuf;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.channels.GatheringByteChannel;
import java.nio.channels.ScatteringByteChannel;
import java.nio.charset.Charset;
import java.util.Objects;

/**
 * The accessors of a {@link PooledView}. Each goes through a checked method of the root, so a view
 * whose root was released or shrunk behind its back reaches nobody else's bytes.
 */
abstract class RangeOfBuffer extends AbstractByteBuf {
  final EbbBuffer root;

  /** The root's index of this view's first byte. */
  final int start;

  RangeOfBuffer(EbbBuffer root, int start, int maxCapacity) {
    super(maxCapacity);
    this.root = root;
    this.start = start;
  }

  /** The root, unless this view has been released. */
  abstract EbbBuffer root();

  /** Checks a range of this view, and returns where it starts in the root. */
  final int inRoot(int index, int length) {
    root();
    return start + Objects.checkFromIndexSize(index, length, capacity());
  }

  @Override
  public final ByteBuf unwrap() {
    return root;
  }

  @Override
  public final ByteBufAllocator alloc() {
    return root.alloc();
  }

  @Override
  @SuppressWarnings("deprecation") // Deprecated, but abstract.
  public final ByteOrder order() {
    return ByteOrder.BIG_ENDIAN;
  }

  @Override
  public final boolean isDirect() {
    return root.isDirect();
  }

  @Override
  public final boolean isContiguous() {
    return true;
  }

  @Override
  public final boolean hasArray() {
    return root.hasArray();
  }

  @Override
  public final byte[] array() {
    return root().array();
  }

  @Override
  public final int arrayOffset() {
    return root.arrayOffset() + start;
  }

  @Override
  public final boolean hasMemoryAddress() {
    return root.hasMemoryAddress();
  }

  @Override
  public final long memoryAddress() {
    return root().memoryAddress() + start;
  }

  @Override
  public final int nioBufferCount() {
    return 1;
  }

  @Override
  public final ByteBuffer internalNioBuffer(int index, int length) {
    return nioBuffer(index, length);
  }

  @Override
  public final String toString(int index, int length, Charset charset) {
    return root.toString(inRoot(index, length), length, charset);
  }

  @Override
  public final ByteBuf getBytes(int index, ByteBuf dst, int dstIndex, int length) {
    root.getBytes(inRoot(index, length), dst, dstIndex, length);
    return this;
  }

  @Override
  public final ByteBuf getBytes(int index, byte[] dst, int dstIndex, int length) {
    root.getBytes(inRoot(index, length), dst, dstIndex, length);
    return this;
  }

  @Override
  public final ByteBuf getBytes(int index, ByteBuffer dst) {
    root.getBytes(inRoot(index, dst.remaining()), dst);
    return this;
  }

  @Override
  public final ByteBuf getBytes(int index, OutputStream out, int length) throws IOException {
    root.getBytes(inRoot(index, length), out, length);
    return this;
  }

  @Override
  public final int getBytes(int index, GatheringByteChannel out, int length) throws IOException {
    return root.getBytes(inRoot(index, length), out, length);
  }

  @Override
  public final int getBytes(int index, FileChannel out, long position, int length)
      throws IOException {
    return root.getBytes(inRoot(index, length), out, position, length);
  }

  @Override
  public final ByteBuf setBytes(int index, ByteBuf src, int srcIndex, int length) {
    root.setBytes(inRoot(index, length), src, srcIndex, length);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, byte[] src, int srcIndex, int length) {
    root.setBytes(inRoot(index, length), src, srcIndex, length);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, ByteBuffer src) {
    root.setBytes(inRoot(index, src.remaining()), src);
    return this;
  }

  @Override
  public final int setBytes(int index, InputStream in, int length) throws IOException {
    return root.setBytes(inRoot(index, length), in, length);
  }

  @Override
  public final int setBytes(int index, ScatteringByteChannel in, int length) throws IOException {
    return root.setBytes(inRoot(index, length), in, length);
  }

  @Override
  public final int setBytes(int index, FileChannel in, long position, int length)
      throws IOException {
    return root.setBytes(inRoot(index, length), in, position, length);
  }

  @Override
  public final ByteBuf copy(int index, int length) {
    return root.copy(inRoot(index, length), length);
  }

  @Override
  public final ByteBuffer nioBuffer(int index, int length) {
    return root.nioBuffer(inRoot(index, length), length);
  }

  @Override
  public final ByteBuffer[] nioBuffers(int index, int length) {
    return root.nioBuffers(inRoot(index, length), length);
  }

  @Override
  protected final byte _getByte(int index) {
    return root().getByte(start + index);
  }

  @Override
  protected final void _setByte(int index, int value) {
    root().setByte(start + index, value);
  }

  @Override
  protected final short _getShort(int index) {
    return root().getShort(start + index);
  }

  @Override
  protected final void _setShort(int index, int value) {
    root().setShort(start + index, value);
  }

  @Override
  protected final short _getShortLE(int index) {
    return root().getShortLE(start + index);
  }

  @Override
  protected final void _setShortLE(int index, int value) {
    root().setShortLE(start + index, value);
  }

  @Override
  protected final int _getUnsignedMedium(int index) {
    return root().getUnsignedMedium(start + index);
  }

  @Override
  protected final void _setMedium(int index, int value) {
    root().setMedium(start + index, value);
  }

  @Override
  protected final int _getUnsignedMediumLE(int index) {
    return root().getUnsignedMediumLE(start + index);
  }

  @Override
  protected final void _setMediumLE(int index, int value) {
    root().setMediumLE(start + index, value);
  }

  @Override
  protected final int _getInt(int index) {
    return root().getInt(start + index);
  }

  @Override
  protected final void _setInt(int index, int value) {
    root().setInt(start + index, value);
  }

  @Override
  protected final int _getIntLE(int index) {
    return root().getIntLE(start + index);
  }

  @Override
  protected final void _setIntLE(int index, int value) {
    root().setIntLE(start + index, value);
  }

  @Override
  protected final long _getLong(int index) {
    return root().getLong(start + index);
  }

  @Override
  protected final void _setLong(int index, long value) {
    root().setLong(start + index, value);
  }

  @Override
  protected final long _getLongLE(int index) {
    return root().getLongLE(start + index);
  }

  @Override
  protected final void _setLongLE(int index, long value) {
    root().setLongLE(start + index, value);
  }
}
