package io.ebb.it.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.ebb.channel.EbbChannels;
import io.ebb.it.support.Await;
import io.ebb.it.support.Echo;
import io.ebb.it.support.FreshAllocator;
import io.ebb.it.support.Inbox;
import io.ebb.it.support.Loopback;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Tls;
import io.ebb.it.support.Transport;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.FixedLengthFrameDecoder;
import io.netty.handler.ssl.SslProvider;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Correct programs whose buffers outlive a connection. None of them may get a report. */
@ExtendWith({FreshAllocator.class, NoLeakLogged.class})
class ConnectionScopeTest {
  private final List<BufferScope> scopes = new CopyOnWriteArrayList<>();

  @ParameterizedTest
  @EnumSource
  void eachConnectionCountsItsOwnBuffers(Transport transport, EbbAllocator allocator) {
    ChannelInitializer<Channel> initializer =
        new ChannelInitializer<>() {
          @Override
          protected void initChannel(Channel channel) {
            EbbChannels.openScope(channel);
            channel.pipeline().addLast(new Echo());
          }
        };
    try (Loopback loopback = new Loopback(transport, allocator)) {
      SocketAddress server = loopback.serve(pipeline -> pipeline.addLast(initializer));
      Inbox inbox = new Inbox();
      Channel first = loopback.connect(server, pipeline -> scoped(pipeline).addLast(inbox));
      loopback.connect(server, this::scoped);

      ByteBuf held = first.alloc().buffer();
      assertThat(scopes).extracting(BufferScope::liveBuffers).containsExactly(1L, 0L);
      held.release();

      Payloads.assertEchoed(first, inbox, List.of(1500, 100_000));
    }
    assertScopesCloseEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"JDK", "OPENSSL"})
  void tlsAndADecoderMayHoldBuffersUntilTheyAreRemoved(SslProvider provider, EbbAllocator allocator)
      throws Exception {
    Tls tls = new Tls(provider, "TLSv1.3");
    try (Loopback loopback = new Loopback(Transport.NIO, allocator)) {
      SocketAddress server =
          loopback.serve(
              pipeline ->
                  tls.server(scoped(pipeline))
                      .addLast(new FixedLengthFrameDecoder(1000), new Echo()));
      Inbox inbox = new Inbox();
      Channel client =
          loopback.connect(server, pipeline -> tls.client(scoped(pipeline)).addLast(inbox));
      byte[] frameAndAHalf = Payloads.random(1500);

      client.writeAndFlush(client.alloc().buffer().writeBytes(frameAndAHalf)).syncUninterruptibly();

      inbox.expect(Arrays.copyOf(frameAndAHalf, 1000));
    }
    assertScopesCloseEmpty();
  }

  @Test
  void aProxyMayStillBeSendingWhatAClosedConnectionRead(EbbAllocator allocator) {
    byte[] bytes = Payloads.random(4_000_000);
    try (Loopback loopback = new Loopback(Transport.NIO, allocator)) {
      Inbox inbox = new Inbox();
      CompletableFuture<Channel> stalledReader = new CompletableFuture<>();
      SocketAddress backend =
          loopback.serve(
              pipeline -> {
                pipeline.addLast(inbox).channel().config().setAutoRead(false);
                stalledReader.complete(pipeline.channel());
              });
      Channel upstream =
          loopback.connect(
              backend,
              pipeline -> pipeline.channel().config().setOption(ChannelOption.SO_SNDBUF, 65_536));
      CompletableFuture<Channel> accepted = new CompletableFuture<>();
      SocketAddress proxy =
          loopback.serve(
              pipeline ->
                  accepted.complete(scoped(pipeline).addLast(new Forwarder(upstream)).channel()));
      Channel client = loopback.connect(proxy, pipeline -> {});

      client.writeAndFlush(allocator.buffer().writeBytes(bytes)).syncUninterruptibly();
      client.close().syncUninterruptibly();
      Channel downstream = accepted.join();
      Await.until(() -> !downstream.isRegistered());
      downstream.eventLoop().submit(() -> {}).syncUninterruptibly();

      assertThat(scopes.get(0).liveBuffers()).isPositive();
      assertThat(isClosed(scopes.get(0))).isFalse();
      stalledReader.join().config().setAutoRead(true);
      inbox.expect(bytes);
    }
    assertScopesCloseEmpty();
  }

  private ChannelPipeline scoped(ChannelPipeline pipeline) {
    scopes.add(EbbChannels.openScope(pipeline.channel()));
    return pipeline;
  }

  private void assertScopesCloseEmpty() {
    Await.until(() -> scopes.stream().allMatch(ConnectionScopeTest::isClosed));
    assertThat(scopes).isNotEmpty().allMatch(scope -> isClosed(scope) && scope.liveBuffers() == 0);
  }

  /** Asks for a composite, which a closed scope refuses and an open one doesn't count. */
  private static boolean isClosed(BufferScope scope) {
    try {
      scope.compositeBuffer().release();
      return false;
    } catch (IllegalStateException refused) {
      return true;
    }
  }

  private static final class Forwarder extends ChannelInboundHandlerAdapter {
    private final Channel target;

    Forwarder(Channel target) {
      this.target = target;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      target.writeAndFlush(message, target.voidPromise());
    }
  }
}
