package io.ebb.bench.measure.sockets;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Copies each frame into its connection's backlog, and once that is full sends the oldest. */
final class Broker extends Echo {
  private final ArrayDeque<ByteBuf> backlog = new ArrayDeque<>();
  private final int length;

  Broker(int length) {
    this.length = length;
  }

  @Override
  @Nullable Object answer(ChannelHandlerContext context, Object message) {
    ByteBuf frame = (ByteBuf) message;
    backlog.add(context.alloc().directBuffer(frame.readableBytes()).writeBytes(frame));
    frame.release();
    return backlog.size() > length ? backlog.remove() : null;
  }
}
