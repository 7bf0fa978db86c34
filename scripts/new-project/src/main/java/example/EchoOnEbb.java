package example;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.ebb.EbbAllocator;
import io.ebb.EbbMetric;
import io.ebb.channel.EbbChannels;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.Random;

/** Starts an echo server on Ebb, talks to it once, and stops. */
public final class EchoOnEbb {
  public static void main(String[] args) throws Exception {
    byte[] sent = new byte[100_000];
    new Random(1).nextBytes(sent);
    byte[] received;

    EventLoopGroup group = new NioEventLoopGroup(1);
    try (Socket socket = new Socket()) {
      Channel server =
          EbbChannels.configure(new ServerBootstrap())
              .group(group)
              .channel(NioServerSocketChannel.class)
              .childHandler(new Echo())
              .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
              .sync()
              .channel();
      socket.connect(server.localAddress());
      socket.setSoTimeout(30_000);
      socket.getOutputStream().write(sent);
      received = socket.getInputStream().readNBytes(sent.length);
    } finally {
      group.shutdownGracefully(0, 10, SECONDS).sync();
    }

    EbbMetric metric = EbbAllocator.shared().metric();
    if (!Arrays.equals(sent, received)) {
      throw new AssertionError("The echo differs from what was sent");
    }
    if (metric.smallAllocations() == 0 || metric.liveBuffers() != 0) {
      throw new AssertionError("Ebb served no buffer, or one is still live: " + metric);
    }
    System.out.println("Echoed on " + EbbAllocator.shared());
  }

  private static final class Echo extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      context.writeAndFlush(message);
    }
  }
}
