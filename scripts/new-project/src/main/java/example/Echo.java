package example;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.Random;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** An echo server that is built without Ebb. Its main method expects to run under the agent. */
public final class Echo extends ChannelInboundHandlerAdapter {
  public static void main(String[] args) throws Exception {
    serveOnce(new ServerBootstrap());

    ObjectName ebb = new ObjectName("io.ebb:type=EbbAllocator,name=io.netty");
    MBeanServer beans = ManagementFactory.getPlatformMBeanServer();
    // The agent registers its bean in the background.
    for (int tries = 0; tries < 300 && !beans.isRegistered(ebb); tries++) {
      Thread.sleep(100);
    }
    long buffers = (long) beans.getAttribute(ebb, "SmallAllocations");
    if (buffers == 0) {
      throw new AssertionError("Ebb served no buffer");
    }
    System.out.println("Echoed on Ebb's agent, with " + buffers + " buffers");
  }

  /** Starts the server, talks to it once, and stops it. */
  static void serveOnce(ServerBootstrap bootstrap) throws Exception {
    byte[] sent = new byte[100_000];
    new Random(1).nextBytes(sent);
    byte[] received;

    EventLoopGroup group = new NioEventLoopGroup(1);
    try (Socket socket = new Socket()) {
      Channel server =
          bootstrap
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

    if (!Arrays.equals(sent, received)) {
      throw new AssertionError("The echo differs from what was sent");
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    context.writeAndFlush(message);
  }
}
