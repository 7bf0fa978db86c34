package io.ebb.agent.command.targets;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import java.io.IOException;
import java.net.Socket;
import java.util.HexFormat;

/** Answers one HTTP/2 request with far more than its client's window, which never opens. */
@SuppressWarnings("FutureReturnValueIgnored")
final class Http2Download extends ChannelInboundHandlerAdapter {
  private static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
  private static final String EMPTY_SETTINGS = "000000040000000000";
  private static final String GET_ROOT = "000003010500000001828684";

  static boolean start(Channel server, Socket client) throws IOException {
    server
        .pipeline()
        .addLast(
            Http2FrameCodecBuilder.forServer().build(),
            new Http2MultiplexHandler(new Http2Download()));
    client.getOutputStream().write(PREFACE.getBytes(US_ASCII));
    client.getOutputStream().write(HexFormat.of().parseHex(EMPTY_SETTINGS + GET_ROOT));
    return true;
  }

  @Override
  public void channelRead(ChannelHandlerContext stream, Object request) {
    stream.write(new DefaultHttp2HeadersFrame(new DefaultHttp2Headers().status("200")));
    for (int i = 0; i < 8; i++) {
      stream.writeAndFlush(new DefaultHttp2DataFrame(stream.alloc().buffer().writeZero(1 << 20)));
    }
  }
}
