package io.ebb.jcstress;

import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.ebb.LeakTracking;
import io.netty.buffer.ByteBuf;
import io.netty.util.IllegalReferenceCountException;

/** One buffer in a scope of its own, whose count shows how often the buffer was freed. */
final class Counted {
  private static final EbbAllocator ALLOCATOR =
      EbbAllocator.builder().leakTracking(LeakTracking.OFF).build();

  private final BufferScope scope = ALLOCATOR.openScope("sample");
  private final ByteBuf buffer = scope.directBuffer(64);

  String release() {
    try {
      return buffer.release() ? "freed" : "kept";
    } catch (IllegalReferenceCountException e) {
      return "threw";
    }
  }

  String retain() {
    try {
      buffer.retain();
      return "retained";
    } catch (IllegalReferenceCountException e) {
      return "threw";
    }
  }

  long frees() {
    return 1 - scope.liveBuffers();
  }
}
