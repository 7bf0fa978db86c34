package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.loopback.Payloads;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.util.zip.CRC32C;

/** Copies each aggregated body into one buffer, as a parser would, and answers its checksum. */
final class Uploads extends Echo {
  private Uploads() {}

  static void addTo(ChannelPipeline pipeline) {
    pipeline.addLast(
        new HttpServerCodec(), new HttpObjectAggregator(Payloads.MAX_SIZE), new Uploads());
  }

  static long checksum(ByteBuf bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes.nioBuffer());
    return checksum.getValue();
  }

  @Override
  Object answer(ChannelHandlerContext context, Object message) {
    ByteBuf parts = ((FullHttpRequest) message).content();
    ByteBuf whole = context.alloc().directBuffer(parts.readableBytes()).writeBytes(parts);
    parts.release();
    ByteBuf body = context.alloc().directBuffer(Long.BYTES).writeLong(checksum(whole));
    whole.release();
    FullHttpResponse response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, body);
    HttpUtil.setContentLength(response, Long.BYTES);
    return response;
  }
}
