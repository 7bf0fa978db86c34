package io.ebb.agent.programs;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.AdaptiveByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.FixedLengthFrameDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.locks.LockSupport;

/**
 * A framed server that knows only Netty, with one {@link Bug} turned on. It sends itself 500
 * requests of 1 KiB a second on loopback, for as many seconds as its second argument says.
 */
@SuppressWarnings("FutureReturnValueIgnored")
public final class OrdersServer {
  public enum Bug {
    NONE,
    FULL_CACHE,
    EARLY_RELEASE,
    EARLY_RELEASE_OF_EVERY_FRAME,
    /** The adaptive allocator's frames share the decoder's count, so the connection is lost. */
    EARLY_RELEASE_OF_A_SHARED_COUNT,
    EXTRA_RETAIN,
    KEPT_SLICE,
    SLOW_SUBSCRIBER,
    KEPT_UNPOOLED
  }

  private static final int FRAME = 1024;
  private static final int SUBSCRIBERS = 4;

  // Only the one event loop uses these.
  private final Queue<ByteBuf> kept = new ArrayDeque<>();
  private final List<Channel> channels = new ArrayList<>();
  private int frames;

  private final Bug bug;

  private OrdersServer(Bug bug) {
    this.bug = bug;
  }

  public static void main(String[] args) throws Exception {
    new OrdersServer(Bug.valueOf(args[0])).run(Integer.parseInt(args[1]));
    Duration cpu = ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    System.out.println("CPU milliseconds: " + cpu.toMillis());
    System.exit(0);
  }

  private void run(int seconds) throws IOException, InterruptedException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    int port = listen(loopback);
    List<Socket> subscribers = new ArrayList<>();
    for (int i = 0; i < SUBSCRIBERS; i++) {
      subscribers.add(new Socket(loopback, port));
    }
    System.out.println("The subscriber that never reads: " + subscribers.get(0).getLocalPort());
    Socket client = connect(loopback, port);
    long start = System.nanoTime();
    for (long sent = 0; sent < 500L * seconds; sent++) {
      LockSupport.parkNanos(start + sent * 2_000_000 - System.nanoTime());
      try {
        client.getOutputStream().write(new byte[FRAME]);
      } catch (IOException closedByTheServer) {
        client.close();
        client = connect(loopback, port);
      }
      if (sent % 5000 == 0) {
        System.out.println("Requests sent: " + sent + ".");
      }
      for (int i = 1; i < SUBSCRIBERS && sent % 25 == 0; i++) {
        InputStream news = subscribers.get(i).getInputStream();
        news.skipNBytes(news.available());
      }
    }
  }

  private static Socket connect(InetAddress address, int port) throws IOException {
    Socket socket = new Socket(address, port);
    socket.setTcpNoDelay(true);
    return socket;
  }

  private int listen(InetAddress address) throws InterruptedException {
    Channel server =
        new ServerBootstrap()
            .group(new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory()))
            .channel(NioServerSocketChannel.class)
            .childOption(
                ChannelOption.ALLOCATOR,
                bug == Bug.EARLY_RELEASE_OF_A_SHARED_COUNT
                    ? new AdaptiveByteBufAllocator()
                    : PooledByteBufAllocator.DEFAULT)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    channels.add(channel);
                    channel.pipeline().addLast(new FixedLengthFrameDecoder(FRAME));
                    channel
                        .pipeline()
                        .addLast(new Auth(), new Audit(), new Validate(), new Orders());
                  }
                })
            .bind(address, 0)
            .sync()
            .channel();
    return ((InetSocketAddress) server.localAddress()).getPort();
  }

  private boolean strikes(Bug which, int oneIn) {
    return bug == which && frames % oneIn == 0;
  }

  private final class Auth extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      frames++;
      if (strikes(Bug.KEPT_SLICE, 20)) {
        kept.add(((ByteBuf) message).retainedSlice(0, 16));
      }
      context.fireChannelRead(message);
    }
  }

  private final class Audit extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      ByteBuf frame = (ByteBuf) message;
      if (strikes(Bug.EARLY_RELEASE, 200)
          || strikes(Bug.EARLY_RELEASE_OF_A_SHARED_COUNT, 200)
          || bug == Bug.EARLY_RELEASE_OF_EVERY_FRAME) {
        frame.release();
      } else if (strikes(Bug.EXTRA_RETAIN, 50)) {
        frame.retain();
      }
      context.fireChannelRead(frame);
    }
  }

  private static final class Validate extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      if (((ByteBuf) message).getInt(0) == 0) {
        context.fireChannelRead(message);
      }
    }
  }

  private final class Orders extends SimpleChannelInboundHandler<ByteBuf> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf frame) {
      if (strikes(Bug.KEPT_UNPOOLED, 20)) {
        kept.add(Unpooled.directBuffer(16_384));
      } else if (strikes(Bug.SLOW_SUBSCRIBER, 25)) {
        for (Channel subscriber : channels.subList(0, SUBSCRIBERS)) {
          subscriber.writeAndFlush(context.alloc().buffer(16_384).writeZero(16_384));
        }
      } else if (bug == Bug.FULL_CACHE) {
        kept.add(frame.retain());
        if (kept.size() > 4000) {
          kept.remove().release();
        }
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      // Not logged, as in many programs.
      if (bug == Bug.EARLY_RELEASE_OF_A_SHARED_COUNT) {
        context.close();
      }
    }
  }
}
