package io.ebb.internal.bytes;

import static io.ebb.internal.netty.NettyInternals.UNSAFE;

import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.Region;
import io.netty.buffer.ByteBuf;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.Objects;

/**
 * Copies between a region and a buffer that isn't Ebb's. The caller has checked both ranges.
 *
 * <p>It goes by the other buffer's array, its address or a fresh NIO view. That buffer's own bulk
 * methods are the last resort: some refuse a {@code ByteBuffer}, some call back without end, and
 * many move a position that other threads share.
 */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
public final class ForeignCopies {
  private ForeignCopies() {}

  public static void copyIn(ByteBuf src, int srcIndex, Region region, int at, int length) {
    ByteBuffer target = region.bytesToWrite(at, length);
    // A composite of one part has its array or address too, but gives them out unchecked.
    boolean contiguous = src.isContiguous();
    if (contiguous && src.hasArray()) {
      target.put(at, src.array(), src.arrayOffset() + srcIndex, length);
    } else if (contiguous && UNSAFE && src.hasMemoryAddress()) {
      copyIn(src.memoryAddress() + srcIndex, region, at, length);
      Reference.reachabilityFence(src);
    } else if (contiguous) {
      put(src.nioBuffer(srcIndex, length), region, at);
    } else if (src.nioBufferCount() > 0) {
      int next = at;
      for (ByteBuffer part : src.nioBuffers(srcIndex, length)) {
        next += put(part, region, next);
      }
    } else {
      byte[] bytes = new byte[length];
      src.getBytes(srcIndex, bytes, 0, length);
      target.put(at, bytes);
    }
  }

  public static void copyOut(Region region, int at, ByteBuf dst, int dstIndex, int length) {
    if (!dst.isContiguous() || dst.isReadOnly()) {
      // Only it knows whether it may be written: a fixed composite has writable NIO views.
      dst.setBytes(dstIndex, region.bytes().slice(at, length));
    } else if (dst.hasArray()) {
      region.bytes().get(at, dst.array(), dst.arrayOffset() + dstIndex, length);
    } else if (UNSAFE && dst.hasMemoryAddress()) {
      copyOut(region, at, dst.memoryAddress() + dstIndex, length);
      Reference.reachabilityFence(dst);
    } else {
      ByteBuffer view = dst.nioBuffer(dstIndex, length);
      view.put(view.position(), region.bytes(), at, length);
    }
  }

  private static int put(ByteBuffer part, Region region, int at) {
    int length = part.remaining();
    region.bytes().put(at, part, part.position(), length);
    return length;
  }

  private static void copyIn(long address, Region region, int at, int length) {
    Objects.checkFromIndexSize(at, length, region.size());
    byte[] array = region.array();
    if (array != null) {
      NettyInternals.copy(address, array, at, length);
    } else {
      NettyInternals.copy(address, region.address() + at, length);
    }
    Reference.reachabilityFence(region);
  }

  private static void copyOut(Region region, int at, long address, int length) {
    Objects.checkFromIndexSize(at, length, region.size());
    byte[] array = region.array();
    if (array != null) {
      NettyInternals.copy(array, at, address, length);
    } else {
      NettyInternals.copy(region.address() + at, address, length);
    }
    Reference.reachabilityFence(region);
  }
}
