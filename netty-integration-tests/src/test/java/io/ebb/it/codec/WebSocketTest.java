package io.ebb.it.codec;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.it.support.Echo;
import io.ebb.it.support.Inbox;
import io.ebb.it.support.Loopback;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.ebb.junit.EbbExtension;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler.ClientHandshakeStateEvent;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import io.netty.handler.codec.http.websocketx.extensions.WebSocketExtensionEncoder;
import io.netty.handler.codec.http.websocketx.extensions.compression.WebSocketClientCompressionHandler;
import io.netty.handler.codec.http.websocketx.extensions.compression.WebSocketServerCompressionHandler;
import java.net.SocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith({EbbExtension.class, NoLeakLogged.class})
class WebSocketTest {
  private static final int MAX_FRAME = 1 << 20;

  private final CompletableFuture<Void> upgraded = new CompletableFuture<>();
  private final Inbox inbox = new Inbox();

  @ParameterizedTest(name = "compressed: {0}")
  @ValueSource(booleans = {false, true})
  void maskedFramesOfEveryShapeAreEchoed(boolean compressed, ByteBufAllocator allocator)
      throws Exception {
    try (Loopback loopback = new Loopback(Transport.NIO, allocator)) {
      SocketAddress server = loopback.serve(WebSocketTest::server);
      Channel client = loopback.connect(server, pipeline -> client(pipeline, compressed));
      upgraded.get(30, SECONDS);
      assertThat(client.pipeline().get(WebSocketExtensionEncoder.class) != null)
          .isEqualTo(compressed);

      // Both sides of each change in the encoding of a frame's length.
      for (int size : List.of(1, 125, 126, 65_535, 65_536, 300_000)) {
        byte[] bytes = Payloads.compressible(size);
        for (Payloads.Shape shape : Payloads.Shape.values()) {
          client.writeAndFlush(new BinaryWebSocketFrame(shape.of(allocator, bytes))).sync();
          inbox.expect(bytes);
        }
      }
    }
  }

  @SuppressWarnings("deprecation") // Netty 4.1.100 has no compression handler with a limit.
  private static void server(ChannelPipeline pipeline) {
    pipeline.addLast(
        new HttpServerCodec(),
        new HttpObjectAggregator(8192),
        new WebSocketServerCompressionHandler(),
        new WebSocketServerProtocolHandler("/", null, true, MAX_FRAME),
        new Echo());
  }

  @SuppressWarnings("deprecation")
  private void client(ChannelPipeline pipeline, boolean compressed) {
    pipeline.addLast(new HttpClientCodec(), new HttpObjectAggregator(8192));
    if (compressed) {
      pipeline.addLast(WebSocketClientCompressionHandler.INSTANCE);
    }
    WebSocketClientProtocolConfig config =
        WebSocketClientProtocolConfig.newBuilder()
            .webSocketUri("ws://localhost/")
            .allowExtensions(true)
            .maxFramePayloadLength(MAX_FRAME)
            .build();
    pipeline.addLast(new WebSocketClientProtocolHandler(config), new UpgradeListener(), inbox);
  }

  private final class UpgradeListener extends ChannelInboundHandlerAdapter {
    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event == ClientHandshakeStateEvent.HANDSHAKE_COMPLETE) {
        upgraded.complete(null);
      }
    }
  }
}
