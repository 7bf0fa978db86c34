package io.ebb.it.jvm;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.ebb.EbbAllocator;
import io.ebb.EbbMetric;
import io.ebb.it.support.Echo;
import io.ebb.it.support.Inbox;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.lang.management.ManagementFactory;
import java.util.List;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** An echo server and two clients that never ask for Ebb. Prints the allocator of each channel. */
final class PlainEchoProgram {
  private static final boolean CHOOSE_LATE = Boolean.getBoolean("chooseLate");

  private PlainEchoProgram() {}

  public static void main(String[] args) throws JMException, InterruptedException {
    EventLoopGroup group = Transport.NIO.newGroup(1);
    try {
      Channel listener =
          new ServerBootstrap()
              .group(group)
              .channel(NioServerSocketChannel.class)
              .childHandler(
                  new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel accepted) {
                      if (CHOOSE_LATE) {
                        accepted.config().setAllocator(UnpooledByteBufAllocator.DEFAULT);
                      }
                      print("accepted", accepted);
                      accepted.pipeline().addLast(new Echo());
                    }
                  })
              .bind(Transport.NIO.anyAddress())
              .syncUninterruptibly()
              .channel();
      print("listener", listener);
      Bootstrap client =
          new Bootstrap()
              .group(group)
              .channel(NioSocketChannel.class)
              .remoteAddress(listener.localAddress());
      if (!CHOOSE_LATE) {
        echo("client", client.clone());
      }
      echo(
          "choosy client",
          client.option(ChannelOption.ALLOCATOR, new UnpooledByteBufAllocator(false)));
    } finally {
      group.shutdownGracefully(0, 10, SECONDS).syncUninterruptibly();
    }
    if (Boolean.getBoolean("askEbb")) {
      EbbMetric metric = EbbAllocator.shared().metric();
      System.out.println(
          "served: " + (metric.smallAllocations() > 0) + ", live: " + metric.liveBuffers());
      ObjectName name = new ObjectName("io.ebb:type=EbbAllocator,name=io.netty");
      MBeanServer jmx = ManagementFactory.getPlatformMBeanServer();
      for (int i = 0; i < 1000 && !jmx.isRegistered(name); i++) {
        Thread.sleep(10);
      }
      System.out.println("in JMX: " + jmx.isRegistered(name));
    }
  }

  private static void echo(String name, Bootstrap bootstrap) {
    Inbox inbox = new Inbox();
    Channel channel = bootstrap.handler(inbox).connect().syncUninterruptibly().channel();
    print(name, channel);
    Payloads.assertEchoed(channel, inbox, List.of(1500, 100_000));
  }

  private static void print(String name, Channel channel) {
    System.out.println(name + ": " + channel.alloc().getClass().getSimpleName());
  }
}
