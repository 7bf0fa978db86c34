package io.ebb.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.channel.EbbChannels;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/**
 * Servers and clients on one allocator and two event loops.
 *
 * <p>Closing it stops them, and fails the test unless Ebb's buffers carried every byte read and no
 * exception reached the end of a pipeline.
 */
public final class Loopback implements AutoCloseable {
  private final Transport transport;
  private final ByteBufAllocator allocator;
  private final EventLoopGroup group;
  private final ChannelGroup channels = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE);
  private final Witness witness = new Witness();
  private final List<Throwable> failures = new CopyOnWriteArrayList<>();

  public Loopback(Transport transport, ByteBufAllocator allocator) {
    this(transport, allocator, newGroup(transport));
  }

  /** Takes over the group, and shuts it down at the end. */
  public Loopback(Transport transport, ByteBufAllocator allocator, EventLoopGroup group) {
    this.transport = transport;
    this.allocator = allocator;
    this.group = group;
  }

  private static EventLoopGroup newGroup(Transport transport) {
    transport.assumeAvailable();
    return transport.newGroup(2);
  }

  public SocketAddress serve(Consumer<ChannelPipeline> handlers) {
    Channel listener =
        EbbChannels.configure(new ServerBootstrap(), allocator)
            .group(group)
            .channel(transport.serverChannel())
            .childHandler(initializer(handlers))
            .bind(transport.anyAddress())
            .syncUninterruptibly()
            .channel();
    channels.add(listener);
    return listener.localAddress();
  }

  public Channel connect(SocketAddress server, Consumer<ChannelPipeline> handlers) {
    return client(transport.clientChannel(), handlers)
        .connect(server)
        .syncUninterruptibly()
        .channel();
  }

  public Channel bindDatagram(Consumer<ChannelPipeline> handlers) {
    return client(transport.datagramChannel(), handlers)
        .bind(transport.anyAddress())
        .syncUninterruptibly()
        .channel();
  }

  private Bootstrap client(Class<? extends Channel> type, Consumer<ChannelPipeline> handlers) {
    return EbbChannels.configure(new Bootstrap(), allocator)
        .group(group)
        .channel(type)
        .handler(initializer(handlers));
  }

  private ChannelHandler initializer(Consumer<ChannelPipeline> handlers) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        channels.add(channel);
        channel.pipeline().addLast(witness);
        handlers.accept(channel.pipeline());
        channel.pipeline().addLast(new FailureRecorder());
      }
    };
  }

  @Override
  public void close() {
    channels.close().awaitUninterruptibly();
    transport.stop(group);
    assertThat(failures).isEmpty();
    witness.assertEbbServedEveryRead();
  }

  private final class FailureRecorder extends ChannelInboundHandlerAdapter {
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      // Both ends close at once, so one may see a reset.
      boolean reset =
          cause instanceof IOException && String.valueOf(cause.getMessage()).contains("reset");
      if (!reset) {
        failures.add(cause);
      }
    }
  }
}
