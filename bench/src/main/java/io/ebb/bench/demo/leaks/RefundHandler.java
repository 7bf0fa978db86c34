package io.ebb.bench.demo.leaks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.Queue;

/** The planted leak: refunds wait for a review, in a queue that nobody drains. */
@SuppressWarnings("FutureReturnValueIgnored") // The client notices a write that failed.
final class RefundHandler extends ChannelInboundHandlerAdapter {
  private final Queue<ByteBuf> awaitingReview;

  RefundHandler(Queue<ByteBuf> awaitingReview) {
    this.awaitingReview = awaitingReview;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (message instanceof ByteBuf order && order.toString(UTF_8).startsWith("refund")) {
      awaitingReview.add(order);
      context.writeAndFlush("queued\n");
    } else {
      context.fireChannelRead(message);
    }
  }
}
