package io.ebb.it.docs;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.channel.EbbChannels;
import io.ebb.it.support.Echo;
import io.ebb.it.support.Inbox;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.ebb.it.support.Witness;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The manual's ways to put a bootstrap on the shared allocator, each with a real connection. */
@ExtendWith(NoLeakLogged.class)
class BootstrapSampleTest {
  @Test
  void oneCallSetsUpABootstrap() {
    ServerBootstrap server = EbbChannels.configure(new ServerBootstrap());
    Bootstrap client = EbbChannels.configure(new Bootstrap());

    assertEchoRunsOn(EbbAllocator.shared(), server, client);
  }

  @Test
  void anAllocatorOfOnesOwn() {
    EbbAllocator allocator = EbbAllocator.builder().maxDirectMemory(512L << 20).build();
    ServerBootstrap server = EbbChannels.configure(new ServerBootstrap(), allocator);

    try (allocator) {
      assertEchoRunsOn(allocator, server, EbbChannels.configure(new Bootstrap(), allocator));
    }
  }

  private static void assertEchoRunsOn(
      EbbAllocator allocator, ServerBootstrap server, Bootstrap client) {
    long servedBefore = allocator.metric().smallAllocations();
    Witness witness = new Witness();
    Inbox inbox = new Inbox();
    EventLoopGroup group = Transport.NIO.newGroup(1);
    try {
      Channel listener =
          server
              .group(group)
              .channel(NioServerSocketChannel.class)
              .childHandler(
                  new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                      channel.pipeline().addLast(witness, new Echo());
                    }
                  })
              .bind(Transport.NIO.anyAddress())
              .syncUninterruptibly()
              .channel();
      Channel channel =
          client
              .group(group)
              .channel(NioSocketChannel.class)
              .handler(inbox)
              .connect(listener.localAddress())
              .syncUninterruptibly()
              .channel();
      Payloads.assertEchoed(channel, inbox, List.of(1500));
    } finally {
      group.shutdownGracefully(0, 10, SECONDS).syncUninterruptibly();
    }
    witness.assertEbbServedEveryRead();
    assertThat(allocator.metric().smallAllocations()).isGreaterThan(servedBefore);
    assertThat(allocator.metric().liveBuffers()).isZero();
  }
}
