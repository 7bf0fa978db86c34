package io.ebb.bench.support.loopback;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.io.EOFException;

/** The last handler of a client's connection. It tells the tally when the connection breaks. */
public abstract class ReplyHandler<T> extends SimpleChannelInboundHandler<T> {
  protected final Tally tally;

  protected ReplyHandler(Class<T> reply, Tally tally) {
    super(reply);
    this.tally = tally;
  }

  /** Whether the client is done with the connection, so that its end is no failure. */
  protected abstract boolean isDone();

  @Override
  public final void channelInactive(ChannelHandlerContext context) {
    if (!isDone()) {
      tally.fail(new EOFException("the server hung up"));
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The tally has the first failure already.
  public final void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    tally.fail(cause);
    context.close();
  }
}
