package io.ebb.it.codec;

import io.ebb.it.support.Echo;
import io.ebb.it.support.Inbox;
import io.ebb.it.support.Loopback;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.ebb.junit.EbbExtension;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.compression.FastLzFrameDecoder;
import io.netty.handler.codec.compression.FastLzFrameEncoder;
import io.netty.handler.codec.compression.JdkZlibDecoder;
import io.netty.handler.codec.compression.JdkZlibEncoder;
import io.netty.handler.codec.compression.SnappyFrameDecoder;
import io.netty.handler.codec.compression.SnappyFrameEncoder;
import io.netty.handler.codec.compression.ZlibWrapper;
import java.net.SocketAddress;
import java.util.List;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** These codecs hand a buffer's array or NIO view to the JDK's native zlib and checksums. */
@ExtendWith({EbbExtension.class, NoLeakLogged.class})
class CompressionTest {
  enum Codec {
    ZLIB,
    GZIP,
    SNAPPY,
    FAST_LZ;

    @SuppressWarnings("deprecation") // Netty 4.1.100 has no zlib factory method with a limit.
    ChannelPipeline addTo(ChannelPipeline pipeline) {
      return switch (this) {
        case ZLIB -> pipeline.addLast(new JdkZlibEncoder(1), new JdkZlibDecoder());
        case GZIP ->
            pipeline.addLast(
                new JdkZlibEncoder(ZlibWrapper.GZIP, 1), new JdkZlibDecoder(ZlibWrapper.GZIP));
        case SNAPPY -> pipeline.addLast(new SnappyFrameEncoder(), new SnappyFrameDecoder(true));
        case FAST_LZ ->
            pipeline.addLast(new FastLzFrameEncoder(true), new FastLzFrameDecoder(true));
      };
    }
  }

  @ParameterizedTest
  @EnumSource
  void buffersOfEveryShapeSurviveTheRoundTrip(Codec codec, ByteBufAllocator allocator) {
    try (Loopback loopback = new Loopback(Transport.NIO, allocator)) {
      Inbox inbox = new Inbox();
      SocketAddress server = loopback.serve(pipeline -> codec.addTo(pipeline).addLast(new Echo()));
      Channel client = loopback.connect(server, pipeline -> codec.addTo(pipeline).addLast(inbox));

      for (int size : List.of(1, 1500, 100_000)) {
        byte[] bytes = Payloads.compressible(size);
        for (Payloads.Shape shape : Payloads.Shape.values()) {
          client.writeAndFlush(shape.of(allocator, bytes)).syncUninterruptibly();
          inbox.expect(bytes);
        }
      }
    }
  }
}
