package io.ebb.bench.support.floor;

import io.netty.buffer.AbstractReferenceCountedByteBuf;
import io.netty.buffer.ByteBuf;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.channels.GatheringByteChannel;
import java.nio.channels.ScatteringByteChannel;
import org.jspecify.annotations.Nullable;

/** The parts of a direct {@code ByteBuf} that are constant, or that no short row calls. */
abstract class MinimalByteBuf extends AbstractReferenceCountedByteBuf {
  MinimalByteBuf(int maxCapacity) {
    super(maxCapacity);
  }

  private static UnsupportedOperationException unused() {
    return new UnsupportedOperationException("the floor serves only the short rows");
  }

  @Override
  @SuppressWarnings("deprecation") // Deprecated, but abstract.
  public ByteOrder order() {
    return ByteOrder.BIG_ENDIAN;
  }

  @Override
  public @Nullable ByteBuf unwrap() {
    return null;
  }

  @Override
  public boolean isDirect() {
    return true;
  }

  @Override
  public boolean hasArray() {
    return false;
  }

  @Override
  public boolean hasMemoryAddress() {
    return false;
  }

  @Override
  public int nioBufferCount() {
    return 1;
  }

  @Override
  protected short _getShortLE(int index) {
    throw unused();
  }

  @Override
  protected int _getIntLE(int index) {
    throw unused();
  }

  @Override
  protected long _getLongLE(int index) {
    throw unused();
  }

  @Override
  protected int _getUnsignedMedium(int index) {
    throw unused();
  }

  @Override
  protected int _getUnsignedMediumLE(int index) {
    throw unused();
  }

  @Override
  protected void _setShortLE(int index, int value) {
    throw unused();
  }

  @Override
  protected void _setIntLE(int index, int value) {
    throw unused();
  }

  @Override
  protected void _setLongLE(int index, long value) {
    throw unused();
  }

  @Override
  protected void _setMedium(int index, int value) {
    throw unused();
  }

  @Override
  protected void _setMediumLE(int index, int value) {
    throw unused();
  }

  @Override
  public byte[] array() {
    throw unused();
  }

  @Override
  public int arrayOffset() {
    throw unused();
  }

  @Override
  public long memoryAddress() {
    throw unused();
  }

  @Override
  public ByteBuf copy(int index, int length) {
    throw unused();
  }

  @Override
  public ByteBuf getBytes(int index, byte[] dst, int dstIndex, int length) {
    throw unused();
  }

  @Override
  public ByteBuf getBytes(int index, ByteBuffer dst) {
    throw unused();
  }

  @Override
  public ByteBuf getBytes(int index, OutputStream out, int length) {
    throw unused();
  }

  @Override
  public int getBytes(int index, GatheringByteChannel out, int length) {
    throw unused();
  }

  @Override
  public int getBytes(int index, FileChannel out, long position, int length) {
    throw unused();
  }

  @Override
  public ByteBuf setBytes(int index, ByteBuffer src) {
    throw unused();
  }

  @Override
  public int setBytes(int index, InputStream in, int length) {
    throw unused();
  }

  @Override
  public int setBytes(int index, ScatteringByteChannel in, int length) {
    throw unused();
  }

  @Override
  public int setBytes(int index, FileChannel in, long position, int length) {
    throw unused();
  }

  @Override
  public ByteBuf capacity(int newCapacity) {
    throw unused();
  }
}
