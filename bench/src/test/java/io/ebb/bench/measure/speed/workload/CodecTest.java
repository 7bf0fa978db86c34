package io.ebb.bench.measure.speed.workload;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The codec rows must do the work that they are named for, and release all that they take. */
class CodecTest {
  private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);

  @Test
  void httpEchoesTheBodyOfEachPost() {
    String response = "HTTP/1.1 200 OK\r\ncontent-length: 300\r\n\r\n" + "x".repeat(300);
    assertThat(written(Codec.http(allocator), 3)).asString(US_ASCII).isEqualTo(response.repeat(3));
  }

  @Test
  void framesComeBackAsTheyWereSent() {
    Codec codec = Codec.frames(allocator, 1);
    ByteArrayOutputStream sent = new ByteArrayOutputStream();
    codec.reads.forEach(sent::writeBytes);
    assertThat(written(codec, 1024)).isEqualTo(sent.toByteArray());
  }

  @ParameterizedTest
  @CsvSource({"125, 2", "126, 4", "65536, 10"})
  void webSocketFramesComeBackUnmasked(int size, int header) {
    byte[] written = written(Codec.webSocket(allocator, random -> size, 1), 1);
    assertThat(written.length % (header + size)).isZero();
    assertThat(ByteBuffer.wrap(written).getInt(header)).as("zeros, unmasked").isEqualTo(0x1f2e3d4c);
  }

  private byte[] written(Codec codec, int messages) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ChannelHandler tap =
        new ChannelOutboundHandlerAdapter() {
          @Override
          @SuppressWarnings("FutureReturnValueIgnored")
          public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
            bytes.writeBytes(ByteBufUtil.getBytes((ByteBuf) message));
            context.write(message, promise);
          }
        };
    ChannelPipeline pipeline = codec.channel.pipeline();
    pipeline.addAfter(pipeline.firstContext().name(), "tap", tap);
    for (int i = 0; i < messages; i++) {
      codec.run();
    }
    codec.channel.finishAndReleaseAll();
    assertThat(allocator.metric().usedDirectMemory()).isZero();
    return bytes.toByteArray();
  }
}
