package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.loopback.Certificate;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2StreamChannelBootstrap;
import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Both ends of long-lived HTTP/2 streams over BoringSSL, which carry plain bytes as gRPC's do. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
final class Http2Streams {
  private Http2Streams() {}

  static Consumer<ChannelPipeline> server(Certificate certificate)
      throws IOException, GeneralSecurityException {
    SslContext tls = withBoringSsl(certificate.forServer());
    ChannelHandler streams =
        new ChannelInitializer<Channel>() {
          @Override
          protected void initChannel(Channel stream) {
            stream.pipeline().addLast(new StreamEcho());
          }
        };
    return pipeline ->
        pipeline.addLast(
            tls.newHandler(pipeline.channel().alloc()),
            Http2FrameCodecBuilder.forServer().build(),
            new Http2MultiplexHandler(streams));
  }

  static Consumer<ChannelPipeline> client(Certificate certificate)
      throws IOException, GeneralSecurityException {
    SslContext tls = withBoringSsl(certificate.forClient().endpointIdentificationAlgorithm(null));
    return pipeline ->
        pipeline.addLast(
            tls.newHandler(pipeline.channel().alloc()),
            Http2FrameCodecBuilder.forClient().build(),
            new Http2MultiplexHandler(new ChannelInboundHandlerAdapter()));
  }

  private static SslContext withBoringSsl(SslContextBuilder builder) throws IOException {
    if (!OpenSsl.isAvailable()) {
      throw new BenchException("http2 needs BoringSSL: " + OpenSsl.unavailabilityCause());
    }
    return builder.sslProvider(SslProvider.OPENSSL).build();
  }

  /** Opens a stream of a client's connection, on which the caller reads and writes bytes. */
  static void open(Channel connection, Caller caller) {
    Channel stream =
        new Http2StreamChannelBootstrap(connection)
            .handler(new Bytes())
            .open()
            .syncUninterruptibly()
            .getNow();
    stream.pipeline().addLast(caller);
    stream
        .writeAndFlush(
            new DefaultHttp2HeadersFrame(
                new DefaultHttp2Headers().method("POST").scheme("https").path("/echo")))
        .syncUninterruptibly();
  }

  private static final class StreamEcho extends Echo {
    @Override
    @Nullable Object answer(ChannelHandlerContext context, Object message) {
      if (message instanceof Http2DataFrame data) {
        return new DefaultHttp2DataFrame(data.content());
      }
      return message instanceof Http2HeadersFrame
          ? new DefaultHttp2HeadersFrame(new DefaultHttp2Headers().status("200"))
          : null;
    }
  }

  private static final class Bytes extends ChannelDuplexHandler {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      if (message instanceof Http2DataFrame data) {
        context.fireChannelRead(data.content());
      }
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
      context.write(
          message instanceof ByteBuf bytes ? new DefaultHttp2DataFrame(bytes) : message, promise);
    }
  }
}
