package io.ebb.bench.measure.servers;

import io.ebb.bench.support.loopback.Payloads;
import io.ebb.bench.support.loopback.Payloads.Payload;
import io.ebb.bench.support.loopback.ReplyHandler;
import io.ebb.bench.support.loopback.WrongByteException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufHolder;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler.ClientHandshakeStateEvent;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import org.jspecify.annotations.Nullable;

/**
 * One client connection. It sends a request, checks every byte of the reply, and sends the next.
 */
@SuppressWarnings(
    "FutureReturnValueIgnored") // A failed write closes the channel, which is noticed.
final class WebCaller extends ReplyHandler<ByteBufHolder> {
  private final WebLoad load;
  private final boolean webSocket;
  private @Nullable Payload awaited;
  private int position;
  private long sentNanos;

  private WebCaller(WebLoad load, boolean webSocket) {
    super(ByteBufHolder.class, load.tally());
    this.load = load;
    this.webSocket = webSocket;
  }

  static void addTo(ChannelPipeline pipeline, Protocol workload, WebLoad load) {
    pipeline.addLast(new HttpClientCodec());
    if (workload == Protocol.WEBSOCKET) {
      WebSocketClientProtocolConfig config =
          WebSocketClientProtocolConfig.newBuilder()
              .webSocketUri("ws://localhost" + WebEcho.WEBSOCKET_PATH)
              .maxFramePayloadLength(Payloads.MAX_SIZE)
              .build();
      pipeline.addLast(new HttpObjectAggregator(8192), new WebSocketClientProtocolHandler(config));
    }
    pipeline.addLast(new WebCaller(load, workload == Protocol.WEBSOCKET));
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    if (!webSocket) {
      send(context);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event == ClientHandshakeStateEvent.HANDSHAKE_COMPLETE) {
      send(context);
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBufHolder part) {
    Payload payload = awaited;
    if (payload == null) {
      throw new WrongByteException("the server answered a request that nobody made");
    }
    ByteBuf content = part.content();
    int length = content.readableBytes();
    payload.check(position, content, length);
    position += length;
    if (part instanceof LastHttpContent || part instanceof WebSocketFrame) {
      if (position < payload.size()) {
        throw new WrongByteException("a message of " + payload.size() + " bytes came back shorter");
      }
      load.answered(payload, System.nanoTime() - sentNanos);
      send(context);
    }
  }

  @Override
  protected boolean isDone() {
    return awaited == null;
  }

  private void send(ChannelHandlerContext context) {
    Payload payload = load.nextFor(context.channel());
    awaited = payload;
    position = 0;
    if (payload != null) {
      sentNanos = System.nanoTime();
      context.writeAndFlush(
          webSocket ? new BinaryWebSocketFrame(payload.toBuffer()) : post(payload));
    }
  }

  private static FullHttpRequest post(Payload payload) {
    FullHttpRequest request =
        new DefaultFullHttpRequest(
            HttpVersion.HTTP_1_1, HttpMethod.POST, "/echo", payload.toBuffer());
    request.headers().set(HttpHeaderNames.HOST, "localhost");
    HttpUtil.setContentLength(request, payload.size());
    return request;
  }
}
