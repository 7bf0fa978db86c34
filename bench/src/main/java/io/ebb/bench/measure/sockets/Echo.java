package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.loopback.ServerProcess;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import org.jspecify.annotations.Nullable;

/** Answers each message, and flushes after each batch of reads. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
class Echo extends ChannelInboundHandlerAdapter {
  /** Takes the message over, and returns what to send, if anything. */
  @Nullable Object answer(ChannelHandlerContext context, Object message) {
    return message;
  }

  @Override
  public final void channelRead(ChannelHandlerContext context, Object message) {
    Object answer = answer(context, message);
    if (answer != null) {
      context.write(answer, context.voidPromise());
    }
  }

  @Override
  public final void channelReadComplete(ChannelHandlerContext context) {
    context.flush();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    ServerProcess.closeOrDie(context, cause);
  }
}
