package io.ebb.internal.bytes;

import static io.ebb.internal.netty.NettyInternals.UNSAFE;

import io.ebb.internal.os.Region;
import io.netty.buffer.ByteBuf;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;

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
    // A composite of one part has its array or address too, but gives them out unchecked.
    boolean contiguous = src.isContiguous();
    if (contiguous && src.hasArray()) {
      RegionCopies.write(src.array(), src.arrayOffset() + srcIndex, region, at, length);
    } else if (contiguous && UNSAFE && src.hasMemoryAddress()) {
      RegionCopies.writeRaw(src.memoryAddress() + srcIndex, region, at, length);
      Reference.reachabilityFence(src);
    } else if (contiguous) {
      put(src.nioBuffer(srcIndex, length), region.bytesToWrite(at, length), at);
    } else if (src.nioBufferCount() > 0) {
      ByteBuffer[] parts = src.nioBuffers(srcIndex, length);
      ByteBuffer to = region.bytesToWrite(at, length);
      int next = at;
      for (ByteBuffer part : parts) {
        next += put(part, to, next);
      }
    } else {
      byte[] bytes = new byte[length];
      src.getBytes(srcIndex, bytes, 0, length);
      RegionCopies.write(bytes, 0, region, at, length);
    }
  }

  public static void copyOut(Region region, int at, ByteBuf dst, int dstIndex, int length) {
    if (!dst.isContiguous() || dst.isReadOnly()) {
      // Only it knows whether it may be written: a fixed composite has writable NIO views.
      dst.setBytes(dstIndex, region.bytes().slice(at, length));
    } else if (dst.hasArray()) {
      RegionCopies.read(region, at, dst.array(), dst.arrayOffset() + dstIndex, length);
    } else if (UNSAFE && dst.hasMemoryAddress()) {
      RegionCopies.readRaw(region, at, dst.memoryAddress() + dstIndex, length);
      Reference.reachabilityFence(dst);
    } else {
      ByteBuffer view = dst.nioBuffer(dstIndex, length);
      view.put(view.position(), region.bytes(), at, length);
    }
  }

  private static int put(ByteBuffer part, ByteBuffer to, int at) {
    int length = part.remaining();
    to.put(at, part, part.position(), length);
    return length;
  }
}
