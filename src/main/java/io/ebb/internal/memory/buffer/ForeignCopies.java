package io.ebb.internal.memory.buffer;

import static io.ebb.internal.netty.NettyInternals.HAS_UNSAFE;
import static io.ebb.internal.netty.NettyInternals.UNSAFE;

import io.ebb.internal.netty.NettyInternals;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.CompositeByteBuf;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;

/**
 * Copies between a buffer of Ebb's and one that isn't. The caller has checked both ranges.
 *
 * <p>Programs subclass {@code ByteBuf} and implement only what Netty's buffers call. So this goes
 * by the other buffer's array or address, and failing those makes the very call that the replaced
 * allocator's buffer would. It asks nothing else of a buffer that has neither.
 */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
final class ForeignCopies {
  /** Such as {@code io.netty.}, or where shading has moved that. */
  private static final String NETTYS_PREFIX =
      ByteBuf.class.getPackageName().replaceAll("buffer$", "");

  private ForeignCopies() {}

  static void copyIn(ByteBuf src, int srcIndex, EbbBuffer dst, int index, int length) {
    int at = dst.offset() + index;
    int end = at + length;
    if (isAdaptivesWay(src, dst)) {
      put(src.nioBuffer(srcIndex, length), dst, at, end);
    } else if (src.hasArray() && !mayBeComposite(src)) {
      RegionCopies.write(src.array(), src.arrayOffset() + srcIndex, dst.region, at, length);
    } else if (UNSAFE && src.hasMemoryAddress() && !mayBeComposite(src)) {
      RegionCopies.writeRaw(src.memoryAddress() + srcIndex, dst.region, at, length);
      Reference.reachabilityFence(src);
    } else if (isNettys(src) && src.isContiguous()) {
      // Some of its bulk methods move a position that other threads share.
      put(src.nioBuffer(srcIndex, length), dst, at, end);
    } else if (goesByViews(src, dst)) {
      for (ByteBuffer part : src.nioBuffers(srcIndex, length)) {
        at += put(part, dst, at, end);
      }
    } else if (!dst.isDirect()) {
      src.getBytes(srcIndex, dst.array(), at, length);
    } else if (length > 0 || !HAS_UNSAFE) {
      src.getBytes(srcIndex, dst, index, length);
    }
  }

  /** An adaptive buffer asks for one NIO view, unless it is new enough to go by its address. */
  private static boolean isAdaptivesWay(ByteBuf src, EbbBuffer dst) {
    return dst.lane.source.replaced == Replaced.ADAPTIVE
        && !(NettyInternals.ADAPTIVE_GOES_BY_ADDRESS && dst.isDirect())
        && !isNettys(src)
        && src.nioBufferCount() > 0;
  }

  /** Ebb's own buffers read Netty's composites so too, since threads may share their parts. */
  private static boolean goesByViews(ByteBuf src, EbbBuffer dst) {
    boolean preferred =
        (dst.isDirect() && !HAS_UNSAFE)
            || (dst.lane.source.replaced == Replaced.NONE && isNettys(src));
    return preferred && src.nioBufferCount() > 0;
  }

  static void copyOut(EbbBuffer src, int index, ByteBuf dst, int dstIndex, int length) {
    int at = src.offset() + index;
    int end = at + length;
    if (dst.hasArray() && !mayBeComposite(dst)) {
      checkWritable(dst);
      RegionCopies.read(src.region, at, dst.array(), dst.arrayOffset() + dstIndex, length);
    } else if (UNSAFE && dst.hasMemoryAddress() && !mayBeComposite(dst)) {
      checkWritable(dst);
      RegionCopies.readRaw(src.region, at, dst.memoryAddress() + dstIndex, length);
      Reference.reachabilityFence(dst);
    } else if (isNettys(dst) && dst.isContiguous()) {
      checkWritable(dst);
      fill(dst.nioBuffer(dstIndex, length), src, at, end);
    } else if (!src.isDirect()) {
      dst.setBytes(dstIndex, src.array(), at, length);
    } else if (!HAS_UNSAFE && !isNettys(dst) && dst.nioBufferCount() > 0) {
      for (ByteBuffer part : dst.nioBuffers(dstIndex, length)) {
        at += fill(part, src, at, end);
      }
    } else {
      dst.setBytes(dstIndex, src, index, length);
    }
  }

  private static boolean isNettys(ByteBuf buffer) {
    return buffer instanceof CompositeByteBuf
        || buffer.getClass().getName().startsWith(NETTYS_PREFIX);
  }

  /**
   * A composite of one part has that part's array or address, but gives them out unchecked. Only
   * its own methods know whether it has been released, or may be written.
   */
  private static boolean mayBeComposite(ByteBuf buffer) {
    return !buffer.isContiguous() && isNettys(buffer);
  }

  private static void checkWritable(ByteBuf buffer) {
    if (buffer.isReadOnly()) {
      throw new ReadOnlyBufferException();
    }
  }

  private static int put(ByteBuffer part, EbbBuffer dst, int at, int end) {
    int length = lengthOf(part, end - at);
    dst.region.bytes().put(at, part, part.position(), length);
    return length;
  }

  private static int fill(ByteBuffer part, EbbBuffer src, int at, int end) {
    int length = lengthOf(part, end - at);
    part.put(part.position(), src.region.bytes(), at, length);
    return length;
  }

  /** A view that is longer than it was asked to be must not reach the next buffer's bytes. */
  private static int lengthOf(ByteBuffer part, int most) {
    if (part.remaining() > most) {
      throw new IndexOutOfBoundsException(
          "The other buffer gave a view of " + part.remaining() + " bytes for " + most);
    }
    return part.remaining();
  }
}
