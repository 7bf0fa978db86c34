package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.loopback.ServerProcess;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.EventExecutor;
import java.net.InetAddress;

/**
 * Passes what it reads to a connection on another loop, and reads while that one can be written.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
final class Relay extends ChannelInboundHandlerAdapter {
  private final Channel peer;

  private Relay(Channel peer) {
    this.peer = peer;
  }

  /** Joins a client's connection to a new one, to the backend on loopback. */
  static void connect(Channel client, int backendPort) {
    client.config().setAutoRead(false);
    ChannelFuture connecting =
        new Bootstrap()
            .group(otherLoop(client.eventLoop()))
            .channel(NioSocketChannel.class)
            .option(ChannelOption.ALLOCATOR, client.alloc())
            .handler(new Relay(client))
            .connect(InetAddress.getLoopbackAddress(), backendPort);
    client.pipeline().addLast(new Relay(connecting.channel()));
    connecting.addListener(
        done -> {
          if (done.isSuccess()) {
            client.config().setAutoRead(true);
          } else {
            client.close();
          }
        });
  }

  private static EventLoop otherLoop(EventLoop own) {
    for (EventExecutor loop : own.parent()) {
      if (!loop.inEventLoop()) {
        return (EventLoop) loop;
      }
    }
    throw new IllegalStateException("the proxy needs two event loops");
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    peer.write(message, peer.voidPromise());
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    peer.flush();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    peer.config().setAutoRead(context.channel().isWritable());
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    peer.close();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    ServerProcess.closeOrDie(context, cause);
  }
}
