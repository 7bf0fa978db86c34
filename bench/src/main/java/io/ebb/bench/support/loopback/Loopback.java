package io.ebb.bench.support.loopback;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Event loops whose sockets listen and connect on the loopback address, and nowhere else. */
public final class Loopback implements AutoCloseable {
  private final EventLoopGroup loops;

  // Its replacement is missing from Netty 4.1.
  @SuppressWarnings("deprecation")
  public Loopback(String name, int threads) {
    loops =
        new io.netty.channel.nio.NioEventLoopGroup(threads, new DefaultThreadFactory(name, true));
  }

  /** Starts a server on a free port, and returns the port. */
  public int listen(ByteBufAllocator allocator, Consumer<ChannelPipeline> handlers) {
    Channel server =
        new ServerBootstrap()
            .group(loops)
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.ALLOCATOR, allocator)
            .childOption(ChannelOption.ALLOCATOR, allocator)
            .childHandler(initializer(handlers))
            .bind(InetAddress.getLoopbackAddress(), 0)
            .syncUninterruptibly()
            .channel();
    return ((InetSocketAddress) server.localAddress()).getPort();
  }

  /** Opens a client's connection. Clients use the same allocator whatever the server uses. */
  ChannelFuture connect(int port, Consumer<ChannelPipeline> handlers) {
    return new Bootstrap()
        .group(loops)
        .channel(NioSocketChannel.class)
        .option(ChannelOption.ALLOCATOR, PooledByteBufAllocator.DEFAULT)
        .handler(initializer(handlers))
        .connect(InetAddress.getLoopbackAddress(), port);
  }

  EventLoop nextLoop() {
    return loops.next();
  }

  /** Closes every socket and ends the threads. */
  @Override
  public void close() {
    loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
  }

  private static ChannelInitializer<Channel> initializer(Consumer<ChannelPipeline> handlers) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        handlers.accept(channel.pipeline());
      }
    };
  }
}
