package io.ebb.it.codec;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.it.support.Echo;
import io.ebb.it.support.Inbox;
import io.ebb.it.support.Loopback;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.ebb.it.support.Witness;
import io.ebb.junit.EbbExtension;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2StreamChannel;
import io.netty.handler.codec.http2.Http2StreamChannelBootstrap;
import io.netty.handler.codec.http2.Http2StreamFrame;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith({EbbExtension.class, NoLeakLogged.class})
class Http2Test {
  private final Witness onStreams = new Witness();

  @ParameterizedTest
  @EnumSource(names = {"NIO", "EPOLL", "IO_URING"})
  void concurrentStreamsRunOnTheirConnectionsAllocator(
      Transport transport, ByteBufAllocator allocator) {
    ChannelInitializer<Http2StreamChannel> streams =
        new ChannelInitializer<>() {
          @Override
          protected void initChannel(Http2StreamChannel stream) {
            stream.config().setAllocator(stream.parent().alloc());
            stream.pipeline().addLast(new CopyingEcho());
          }
        };
    try (Loopback loopback = new Loopback(transport, allocator)) {
      Channel connection = connect(loopback, streams);
      List<Inbox> inboxes = new ArrayList<>();
      List<Integer> sizes = List.of(1, 1500, 16_413, 100_000, 1_000_000);

      for (int size : sizes) {
        Inbox inbox = new Inbox();
        inboxes.add(inbox);
        Http2StreamChannel stream =
            new Http2StreamChannelBootstrap(connection)
                .option(ChannelOption.ALLOCATOR, connection.alloc())
                .handler(inbox)
                .open()
                .syncUninterruptibly()
                .getNow();
        assertThat(stream.alloc()).isSameAs(allocator);
        post(stream, Payloads.random(size));
      }

      for (int i = 0; i < sizes.size(); i++) {
        inboxes.get(i).expect(Payloads.random(sizes.get(i)));
      }
    }
    onStreams.assertEbbServedEveryRead();
  }

  private static Channel connect(Loopback loopback, ChannelHandler streams) {
    SocketAddress server =
        loopback.serve(
            pipeline ->
                pipeline.addLast(
                    Http2FrameCodecBuilder.forServer().build(),
                    new Http2MultiplexHandler(streams)));
    Channel connection =
        loopback.connect(
            server,
            pipeline ->
                pipeline.addLast(
                    Http2FrameCodecBuilder.forClient().gracefulShutdownTimeoutMillis(0).build(),
                    new Http2MultiplexHandler(new Echo())));
    // The preface goes out on channelActive, which follows the connect future.
    connection.eventLoop().submit(() -> {}).syncUninterruptibly();
    return connection;
  }

  private static void post(Http2StreamChannel stream, byte[] body) {
    Http2Headers headers =
        new DefaultHttp2Headers().method("POST").scheme("http").authority("localhost").path("/");
    stream.writeAndFlush(new DefaultHttp2HeadersFrame(headers)).syncUninterruptibly();
    stream.writeAndFlush(
        new DefaultHttp2DataFrame(stream.alloc().buffer().writeBytes(body), true),
        stream.voidPromise());
  }

  /** Answers in buffers from the stream's own allocator. */
  private final class CopyingEcho extends SimpleChannelInboundHandler<Http2StreamFrame> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, Http2StreamFrame frame) {
      if (frame instanceof Http2HeadersFrame) {
        context.writeAndFlush(
            new DefaultHttp2HeadersFrame(new DefaultHttp2Headers().status("200")));
      } else if (frame instanceof Http2DataFrame data) {
        ByteBuf copy = context.alloc().buffer().writeBytes(data.content());
        onStreams.see(copy);
        context.writeAndFlush(new DefaultHttp2DataFrame(copy, data.isEndStream()));
      }
    }
  }
}
