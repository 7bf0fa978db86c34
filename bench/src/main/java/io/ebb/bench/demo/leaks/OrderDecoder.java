package io.ebb.bench.demo.leaks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;

/** Turns each line into an order with a buffer of its own. This handler has no bug. */
final class OrderDecoder extends SimpleChannelInboundHandler<ByteBuf> {
  /** The line, and the message, that asks for the connection's last order again. */
  static final String REPEAT = "repeat";

  static final int ORDER_SIZE = 4096;

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf line) {
    if (line.toString(UTF_8).equals(REPEAT)) {
      context.fireChannelRead(REPEAT);
    } else {
      context.fireChannelRead(context.alloc().directBuffer(ORDER_SIZE).writeBytes(line));
    }
  }
}
