package io.ebb.it.support;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.channel.Channel;
import io.netty.channel.DefaultEventLoopGroup;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.local.LocalAddress;
import io.netty.channel.local.LocalChannel;
import io.netty.channel.local.LocalServerChannel;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.channel.uring.IoUring;
import io.netty.channel.uring.IoUringDatagramChannel;
import io.netty.channel.uring.IoUringServerSocketChannel;
import io.netty.channel.uring.IoUringSocketChannel;
import io.netty.util.concurrent.Future;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.stream.Stream;

/** The ways a channel can run, through the classes that Netty 4.1 and 4.2 share. */
@SuppressWarnings("deprecation")
public enum Transport {
  NIO,
  EPOLL,
  IO_URING,
  LOCAL;

  /** The socket transports that work in this JVM. */
  public static List<Transport> availableSockets() {
    return Stream.of(NIO, EPOLL, IO_URING).filter(each -> each.obstacle() == null).toList();
  }

  /** Skips the calling test, with the reason, where this transport can't run. */
  public void assumeAvailable() {
    Throwable obstacle = obstacle();
    assumeTrue(obstacle == null, () -> this + " is unavailable: " + obstacle);
  }

  private Throwable obstacle() {
    try {
      return switch (this) {
        case NIO, LOCAL -> null;
        case EPOLL -> Epoll.unavailabilityCause();
        case IO_URING -> IoUring.unavailabilityCause();
      };
    } catch (NoClassDefFoundError notInThisNetty) {
      return notInThisNetty;
    }
  }

  public EventLoopGroup newGroup(int threads) {
    return switch (this) {
      case NIO -> new NioEventLoopGroup(threads);
      case EPOLL -> new EpollEventLoopGroup(threads);
      case IO_URING -> IoUringLoops.newGroup(threads);
      case LOCAL -> new DefaultEventLoopGroup(threads);
    };
  }

  /** One io_uring loop in thousands waits forever for a closed socket's poll, on any allocator. */
  public void stop(EventLoopGroup group) {
    Future<?> stopped = group.shutdownGracefully(0, 10, SECONDS);
    if (this != IO_URING || stopped.awaitUninterruptibly(20, SECONDS)) {
      stopped.syncUninterruptibly();
    }
  }

  public Class<? extends ServerChannel> serverChannel() {
    return switch (this) {
      case NIO -> NioServerSocketChannel.class;
      case EPOLL -> EpollServerSocketChannel.class;
      case IO_URING -> IoUringServerSocketChannel.class;
      case LOCAL -> LocalServerChannel.class;
    };
  }

  public Class<? extends Channel> clientChannel() {
    return switch (this) {
      case NIO -> NioSocketChannel.class;
      case EPOLL -> EpollSocketChannel.class;
      case IO_URING -> IoUringSocketChannel.class;
      case LOCAL -> LocalChannel.class;
    };
  }

  public Class<? extends Channel> datagramChannel() {
    return switch (this) {
      case NIO -> NioDatagramChannel.class;
      case EPOLL -> EpollDatagramChannel.class;
      case IO_URING -> IoUringDatagramChannel.class;
      case LOCAL -> throw new UnsupportedOperationException("Local channels have no datagrams");
    };
  }

  /** A free address that no other machine can reach. */
  public SocketAddress anyAddress() {
    return this == LOCAL
        ? LocalAddress.ANY
        : new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  }
}
