package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.loopback.Certificate;
import io.ebb.bench.support.loopback.ServerProcess;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import io.netty.handler.codec.LengthFieldPrepender;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.function.Consumer;

/**
 * The measured server's JVM. Its arguments are the row, the port of the proxy's backend, and for
 * HTTP/2 the certificate's file.
 */
final class SocketServer {
  private static final int MAX_FRAME = 512 << 20;

  private SocketServer() {}

  public static void main(String[] args) throws IOException, GeneralSecurityException {
    SocketRow row = SocketRow.named(args[0]);
    int backlog = row.backlog(Child.patterns());
    Consumer<ChannelPipeline> handlers =
        switch (row) {
          case BROKER_GATEWAY, BROKER_PROXY, BROKER_LARGE ->
              pipeline -> withFrames(pipeline).addLast(new Broker(backlog));
          case LARGE_FRAMES -> pipeline -> withFrames(pipeline).addLast(new Echo());
          case UPLOADS -> Uploads::addTo;
          case PROXY -> pipeline -> Relay.connect(pipeline.channel(), Integer.parseInt(args[1]));
          case HTTP2 -> Http2Streams.server(new Certificate(Path.of(args[2])));
        };
    ServerProcess.serve(Child.newAllocator(), row == SocketRow.PROXY ? 2 : 1, handlers, () -> "up");
  }

  private static ChannelPipeline withFrames(ChannelPipeline pipeline) {
    return pipeline.addLast(
        new LengthFieldBasedFrameDecoder(MAX_FRAME, 0, Integer.BYTES, 0, Integer.BYTES),
        new LengthFieldPrepender(Integer.BYTES));
  }
}
