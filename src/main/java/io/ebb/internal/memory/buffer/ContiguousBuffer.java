package io.ebb.internal.memory.buffer;

import io.ebb.internal.netty.NettyInternals;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.util.ByteProcessor;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.GatheringByteChannel;
import java.nio.channels.ScatteringByteChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/**
 * A buffer whose bytes are one stretch of a root's: the root itself, or a view of it. This has
 * their copies, searches and text.
 *
 * <p>A call that races a resize or the release may see any mix of old and new fields, so each raw
 * access is checked against the very region that it uses. Each ends in a reachability fence, since
 * the memory of a buffer that nobody releases may be reclaimed as soon as the object is collected.
 * Copies use absolute positions, so several threads may read one buffer.
 */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
public abstract class ContiguousBuffer extends CountedBuffer {
  ContiguousBuffer(Lane lane, int maxCapacity) {
    super(lane, maxCapacity);
  }

  abstract EbbBuffer root();

  /** Checks that a range may be used, and returns its index in the root. */
  abstract int inRoot(int index, int length);

  /** The same, but in the root's region. */
  private int locate(int index, int length) {
    return inRoot(index, length) + root().offset();
  }

  @Override
  public final ByteBuffer nioBuffer(int index, int length) {
    int at = locate(index, length);
    return root().bytesToView().slice(at, length);
  }

  @Override
  public final ByteBuf getBytes(int index, byte[] dst, int dstIndex, int length) {
    int at = locate(index, length);
    checkDstIndex(index, length, dstIndex, dst.length);
    RegionCopies.read(root().region, at, dst, dstIndex, length);
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, byte[] src, int srcIndex, int length) {
    int at = locate(index, length);
    checkSrcIndex(index, length, srcIndex, src.length);
    RegionCopies.write(src, srcIndex, root().region, at, length);
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf getBytes(int index, ByteBuffer dst) {
    int length = dst.remaining();
    int at = locate(index, length);
    dst.put(dst.position(), root().region.bytes(), at, length).position(dst.limit());
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, ByteBuffer src) {
    int length = src.remaining();
    int at = locate(index, length);
    root().region.bytes().put(at, src, src.position(), length);
    src.position(src.limit());
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf getBytes(int index, ByteBuf dst, int dstIndex, int length) {
    int from = inRoot(index, length);
    checkDstIndex(index, length, dstIndex, dst.capacity());
    EbbBuffer root = root();
    if (dst instanceof ContiguousBuffer other) {
      int to = other.locate(dstIndex, length);
      RegionCopies.copy(root.region, root.offset() + from, other.root().region, to, length);
      Reference.reachabilityFence(other);
    } else if (isNettysViewOfOurs(dst)) {
      dst.setBytes(dstIndex, root, from, length); // It comes back with its root, and no garbage.
    } else {
      ForeignCopies.copyOut(root, from, dst, dstIndex, length);
    }
    Reference.reachabilityFence(this);
    return this;
  }

  @Override
  public final ByteBuf setBytes(int index, ByteBuf src, int srcIndex, int length) {
    int to = inRoot(index, length);
    checkSrcIndex(index, length, srcIndex, src.capacity());
    if (src instanceof ContiguousBuffer || isNettysViewOfOurs(src)) {
      src.getBytes(srcIndex, root(), to, length);
    } else {
      ForeignCopies.copyIn(src, srcIndex, root(), to, length);
    }
    Reference.reachabilityFence(this);
    return this;
  }

  // Not every buffer can be unwrapped: a ReplayingDecoder's throws.
  @SuppressWarnings("deprecation") // It is the base of Netty's slices and duplicates all the same.
  private static boolean isNettysViewOfOurs(ByteBuf buffer) {
    return buffer instanceof io.netty.buffer.AbstractDerivedByteBuf
        && buffer.unwrap() instanceof EbbBuffer;
  }

  @Override
  public final ByteBuf copy(int index, int length) {
    int from = inRoot(index, length);
    return newBufferLikeTheRoot(length).writeBytes(root(), from, length);
  }

  private ByteBuf newBufferLikeTheRoot(int capacity) {
    BufferSource source = lane.source;
    if (source.replaced != Replaced.NONE) {
      // An adaptive buffer's copy may outgrow the original's maximum, by as much as a chunk.
      int max = source.replaced == Replaced.ADAPTIVE ? Integer.MAX_VALUE : root().maxCapacity();
      // The allocator may be a subclass that counts or wraps its buffers.
      return isDirect() ? alloc().directBuffer(capacity, max) : alloc().heapBuffer(capacity, max);
    }
    // Ebb's own allocator could be closed between alloc() and the request.
    return isDirect()
        ? source.newDirectBuffer(capacity, root().maxCapacity())
        : source.newHeapBuffer(capacity, root().maxCapacity());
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
  public final int indexOf(int fromIndex, int toIndex, byte value) {
    return fromIndex >= 0 && fromIndex < toIndex && toIndex <= capacity()
        ? find(fromIndex, toIndex - fromIndex, ByteSearch.values(value))
        : super.indexOf(fromIndex, toIndex, value);
  }

  @Override
  public final int forEachByte(ByteProcessor processor) {
    return forEachByte(readerIndex(), readableBytes(), processor);
  }

  @Override
  public final int forEachByte(int index, int length, ByteProcessor processor) {
    int values = ByteSearch.valuesSoughtBy(processor);
    return values == ByteSearch.UNKNOWN
        ? scan(index, length, processor, false)
        : find(index, length, values);
  }

  @Override
  public final int forEachByteDesc(ByteProcessor processor) {
    return scan(readerIndex(), readableBytes(), processor, true);
  }

  @Override
  public final int forEachByteDesc(int index, int length, ByteProcessor processor) {
    return scan(index, length, processor, true);
  }

  /** In the root, so that a view checks its count once, and not for each byte. */
  private int scan(int index, int length, ByteProcessor processor, boolean backwards) {
    int from = inRoot(index, length);
    int found;
    try {
      found =
          backwards
              ? root().scanDown(from, length, processor)
              : root().scanUp(from, length, processor);
    } catch (Exception e) {
      NettyInternals.rethrow(e);
      return -1;
    }
    return found < 0 ? -1 : found - from + index;
  }

  private int find(int index, int length, int values) {
    int at = locate(index, length);
    int distance = ByteSearch.first(root().region, at, length, values);
    Reference.reachabilityFence(this);
    return distance < 0 ? -1 : index + distance;
  }

  @Override
  @SuppressWarnings("deprecation") // Deprecated, but abstract.
  public final ByteOrder order() {
    return ByteOrder.BIG_ENDIAN;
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
  public final ByteBuffer[] nioBuffers(int index, int length) {
    return new ByteBuffer[] {nioBuffer(index, length)};
  }

  @Override
  public final int getBytes(int index, GatheringByteChannel out, int length) throws IOException {
    return out.write(nioBuffer(index, length));
  }

  @Override
  public final int getBytes(int index, FileChannel out, long position, int length)
      throws IOException {
    return out.write(nioBuffer(index, length), position);
  }

  @Override
  public final int setBytes(int index, ScatteringByteChannel in, int length) throws IOException {
    try {
      return in.read(nioBuffer(index, length));
    } catch (ClosedChannelException e) {
      return -1;
    }
  }

  @Override
  public final int setBytes(int index, FileChannel in, long position, int length)
      throws IOException {
    try {
      return in.read(nioBuffer(index, length), position);
    } catch (ClosedChannelException e) {
      return -1;
    }
  }

  // The remaining accessors are built from the four big-endian pairs that a subclass provides.

  @Override
  protected final short _getShortLE(int index) {
    return Short.reverseBytes(_getShort(index));
  }

  @Override
  protected final void _setShortLE(int index, int value) {
    _setShort(index, Short.reverseBytes((short) value));
  }

  @Override
  protected final int _getIntLE(int index) {
    return Integer.reverseBytes(_getInt(index));
  }

  @Override
  protected final void _setIntLE(int index, int value) {
    _setInt(index, Integer.reverseBytes(value));
  }

  @Override
  protected final long _getLongLE(int index) {
    return Long.reverseBytes(_getLong(index));
  }

  @Override
  protected final void _setLongLE(int index, long value) {
    _setLong(index, Long.reverseBytes(value));
  }

  @Override
  protected final int _getUnsignedMedium(int index) {
    return (_getShort(index) & 0xffff) << 8 | (_getByte(index + 2) & 0xff);
  }

  @Override
  protected final int _getUnsignedMediumLE(int index) {
    return (_getShortLE(index) & 0xffff) | (_getByte(index + 2) & 0xff) << 16;
  }

  @Override
  protected final void _setMedium(int index, int value) {
    _setByte(index + 2, value);
    _setShort(index, value >>> 8);
  }

  @Override
  protected final void _setMediumLE(int index, int value) {
    _setByte(index + 2, value >>> 16);
    _setShortLE(index, value);
  }
}
