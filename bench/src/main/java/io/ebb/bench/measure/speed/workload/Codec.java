package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import io.netty.handler.codec.LengthFieldPrepender;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameEncoder;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Echoes one message through a pipeline of Netty's codecs, with no socket. Like a transport, it
 * copies each read into a buffer from the allocator, and takes the NIO views of what is written.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The channel keeps a failure for checkException.
public final class Codec implements Workload {
  private static final int MAX_MESSAGE = 1 << 20;
  private static final int MESSAGES = 1024;

  final EmbeddedChannel channel = new EmbeddedChannel();
  final List<byte[]> reads;

  private int nextRead;

  /** One read can complete several messages. The calls that follow it use them up. */
  private int echoedAhead;

  private Codec(ByteBufAllocator allocator, List<byte[]> reads, ChannelHandler... codecs) {
    this.reads = reads;
    channel.config().setAllocator(allocator);
    channel.pipeline().addLast(new Transport()).addLast(codecs).addLast(new Echo());
  }

  /** Posts of 300 B, each in a read of its own. */
  public static Codec http(ByteBufAllocator allocator) {
    return new Codec(
        allocator,
        List.of(Wire.post(300)),
        new HttpServerCodec(),
        new HttpObjectAggregator(MAX_MESSAGE));
  }

  /** A stream of length-prefixed frames of 600 to 1,000 B. */
  public static Codec frames(ByteBufAllocator allocator, long seed) {
    int[] sizes = SizePattern.logUniform(600, 1000).draw(MESSAGES, seed);
    return new Codec(
        allocator,
        Wire.reads(IntStream.of(sizes).mapToObj(Wire::prefixedFrame)),
        new LengthFieldBasedFrameDecoder(MAX_MESSAGE, 0, Integer.BYTES, 0, Integer.BYTES),
        new LengthFieldPrepender(Integer.BYTES));
  }

  /** A stream of masked binary frames. */
  public static Codec webSocket(ByteBufAllocator allocator, SizePattern pattern, long seed) {
    IntStream sizes = IntStream.of(pattern.draw(MESSAGES, seed));
    return new Codec(
        allocator,
        Wire.reads(sizes.mapToObj(size -> Wire.maskedFrame(Math.min(size, MAX_MESSAGE)))),
        new WebSocket13FrameDecoder(true, false, MAX_MESSAGE),
        new WebSocket13FrameEncoder(false));
  }

  @Override
  public void run() {
    while (echoedAhead == 0) {
      byte[] bytes = reads.get(nextRead);
      nextRead = nextRead + 1 == reads.size() ? 0 : nextRead + 1;
      ByteBuf read = channel.alloc().directBuffer(Wire.READ_SIZE).writeBytes(bytes);
      channel.pipeline().fireChannelRead(read).fireChannelReadComplete();
      channel.checkException();
    }
    echoedAhead--;
  }

  private final class Echo extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      context.write(reply(message), context.voidPromise());
      echoedAhead++;
    }

    private static Object reply(Object message) {
      if (!(message instanceof FullHttpRequest request)) {
        return message;
      }
      FullHttpResponse response =
          new DefaultFullHttpResponse(
              HttpVersion.HTTP_1_1, HttpResponseStatus.OK, request.content());
      HttpUtil.setContentLength(response, request.content().readableBytes());
      return response;
    }
  }

  private static final class Transport extends ChannelOutboundHandlerAdapter {
    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
      ByteBuf buffer = (ByteBuf) message;
      if (buffer.nioBufferCount() == 1) {
        Escape.consume(buffer.internalNioBuffer(buffer.readerIndex(), buffer.readableBytes()));
      } else {
        Escape.consume(buffer.nioBuffers());
      }
      buffer.release();
      promise.trySuccess();
    }

    @Override
    public void read(ChannelHandlerContext context) {}
  }
}
