package io.ebb.bench.support.echo;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** How a server turns the bytes that it read into a message that it can keep. */
@FunctionalInterface
public interface Keeper {
  /** A direct buffer of just the message's size, which pins no read buffer. */
  Keeper COPY =
      (allocator, payload) -> allocator.directBuffer(payload.readableBytes()).writeBytes(payload);

  /** Returns a buffer with the payload's bytes. The caller releases both. */
  ByteBuf keep(ByteBufAllocator allocator, ByteBuf payload);
}
