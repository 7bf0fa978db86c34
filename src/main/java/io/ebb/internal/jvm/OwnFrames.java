package io.ebb.internal.jvm;

import java.util.List;

/** The frames between a program's call and Ebb's work. Every stack that Ebb shows omits them. */
public final class OwnFrames {
  // Under the agent, a call comes through the allocator of Netty's that was asked.
  private static final List<String> PREFIXES =
      List.of(
          "io.ebb.internal.",
          "io.netty.buffer.Abstract",
          "io.netty.buffer.AdaptiveByteBufAllocator",
          "io.netty.buffer.AdvancedLeakAware",
          "io.netty.buffer.PooledByteBufAllocator",
          "io.netty.buffer.SimpleLeakAware",
          "io.netty.buffer.WrappedByteBuf",
          "io.netty.buffer.WrappedCompositeByteBuf",
          "io.netty.buffer.UnpooledByteBufAllocator",
          "io.netty.util.AbstractReferenceCounted");
  private static final List<String> CLASSES =
      List.of(
          "io.ebb.AbstractEbbAllocator",
          "io.ebb.BufferScope",
          "io.ebb.EbbAllocator",
          "io.ebb.LenientAllocator",
          "io.netty.buffer.Unpooled");

  private OwnFrames() {}

  public static boolean include(String className) {
    for (String prefix : PREFIXES) {
      if (className.startsWith(prefix)) {
        return true;
      }
    }
    int nested = className.indexOf('$');
    return CLASSES.contains(nested < 0 ? className : className.substring(0, nested));
  }
}
