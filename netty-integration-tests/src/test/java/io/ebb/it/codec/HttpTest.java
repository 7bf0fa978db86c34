package io.ebb.it.codec;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.it.support.Inbox;
import io.ebb.it.support.Loopback;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.ebb.junit.EbbExtension;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpContentCompressor;
import io.netty.handler.codec.http.HttpContentDecompressor;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.net.SocketAddress;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith({EbbExtension.class, NoLeakLogged.class})
class HttpTest {
  private static final int MAX_BODY = 8 << 20;

  private final Inbox inbox = new Inbox();

  @ParameterizedTest
  @EnumSource
  void aggregatedBodiesOfEveryTierAreEchoed(Transport transport, ByteBufAllocator allocator) {
    try (Loopback loopback = new Loopback(transport, allocator)) {
      SocketAddress server =
          loopback.serve(
              pipeline ->
                  pipeline.addLast(
                      new HttpServerCodec(), new HttpObjectAggregator(MAX_BODY), new EchoBody()));
      Channel client =
          loopback.connect(
              server,
              pipeline ->
                  pipeline.addLast(
                      new HttpClientCodec(), new HttpObjectAggregator(MAX_BODY), inbox));

      for (int size : Payloads.SIZES) {
        byte[] body = Payloads.random(size);
        client.writeAndFlush(post(allocator, body)).syncUninterruptibly();
        inbox.expect(body);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "deflate"})
  void responsesAreCompressed(String encoding, ByteBufAllocator allocator) {
    byte[] body = Payloads.compressible(300_000);
    EncodingRecorder recorder = new EncodingRecorder();
    try (Loopback loopback = new Loopback(Transport.NIO, allocator)) {
      SocketAddress server =
          loopback.serve(
              pipeline ->
                  pipeline.addLast(
                      new HttpServerCodec(),
                      new HttpContentCompressor(),
                      new HttpObjectAggregator(MAX_BODY),
                      new EchoBody()));
      Channel client =
          loopback.connect(
              server,
              pipeline ->
                  pipeline.addLast(
                      new HttpClientCodec(),
                      recorder,
                      decompressor(),
                      new HttpObjectAggregator(MAX_BODY),
                      inbox));
      FullHttpRequest request = post(allocator, body);
      request.headers().set(HttpHeaderNames.ACCEPT_ENCODING, encoding);

      client.writeAndFlush(request).syncUninterruptibly();

      inbox.expect(body);
      assertThat(recorder.encoding).isEqualTo(encoding);
    }
  }

  @SuppressWarnings("deprecation") // Netty 4.1.100 has no constructor with a limit.
  private static ChannelHandler decompressor() {
    return new HttpContentDecompressor();
  }

  private static FullHttpRequest post(ByteBufAllocator allocator, byte[] body) {
    FullHttpRequest request =
        new DefaultFullHttpRequest(
            HttpVersion.HTTP_1_1, HttpMethod.POST, "/", allocator.buffer().writeBytes(body));
    HttpUtil.setContentLength(request, body.length);
    return request;
  }

  private static final class EchoBody extends SimpleChannelInboundHandler<FullHttpRequest> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
      FullHttpResponse response =
          new DefaultFullHttpResponse(
              HttpVersion.HTTP_1_1, HttpResponseStatus.OK, request.content().retain());
      HttpUtil.setTransferEncodingChunked(response, true);
      context.writeAndFlush(response, context.voidPromise());
    }
  }

  private static final class EncodingRecorder extends ChannelInboundHandlerAdapter {
    private volatile String encoding;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      if (message instanceof HttpResponse response) {
        encoding = response.headers().get(HttpHeaderNames.CONTENT_ENCODING);
      }
      context.fireChannelRead(message);
    }
  }
}
