package io.ebb.bench.measure.servers;

import io.ebb.bench.support.loopback.Payloads;
import io.ebb.bench.support.loopback.ServerProcess;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;

/** The measured server: Netty's stock codecs, and a handler that sends each body or frame back. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
final class WebEcho extends SimpleChannelInboundHandler<Object> {
  static final String WEBSOCKET_PATH = "/socket";

  private WebEcho() {}

  static void addTo(ChannelPipeline pipeline, Protocol workload) {
    pipeline.addLast(new HttpServerCodec(), new HttpObjectAggregator(Payloads.MAX_SIZE));
    if (workload == Protocol.WEBSOCKET) {
      pipeline.addLast(
          new WebSocketServerProtocolHandler(WEBSOCKET_PATH, null, false, Payloads.MAX_SIZE));
    }
    pipeline.addLast(new WebEcho());
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, Object message) {
    if (message instanceof WebSocketFrame frame) {
      context.write(frame.retain(), context.voidPromise());
      return;
    }
    // A service writes its response into a new buffer; it doesn't hand back the request's.
    ByteBuf request = ((FullHttpRequest) message).content();
    ByteBuf body = context.alloc().buffer(request.readableBytes()).writeBytes(request);
    FullHttpResponse response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, body);
    HttpUtil.setContentLength(response, body.readableBytes());
    context.write(response, context.voidPromise());
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    context.flush();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    ServerProcess.closeOrDie(context, cause);
  }
}
