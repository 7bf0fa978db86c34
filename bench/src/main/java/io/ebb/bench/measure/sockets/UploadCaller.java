package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.loopback.Clients;
import io.ebb.bench.support.loopback.Payloads.Payload;
import io.ebb.bench.support.loopback.WrongByteException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.util.ArrayDeque;
import java.util.function.IntSupplier;

/** Posts bodies, and expects their checksums. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
final class UploadCaller extends Caller {
  private final Clients clients;
  private final ArrayDeque<Payload> bodies = new ArrayDeque<>();

  UploadCaller(Clients clients, IntSupplier sizes, int window) {
    super(clients.tally(), sizes, window, 0);
    this.clients = clients;
  }

  @Override
  void send(ChannelHandlerContext channel, int size) {
    Payload body = clients.payload(size);
    bodies.add(body);
    FullHttpRequest request =
        new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, "/", body.toBuffer());
    HttpUtil.setContentLength(request, size);
    channel.write(request, channel.voidPromise());
  }

  @Override
  protected void channelRead0(ChannelHandlerContext channel, Object message) {
    Payload body = bodies.remove();
    long checksum = ((FullHttpResponse) message).content().readLong();
    if (isChecked() && checksum != Uploads.checksum(body.toBuffer())) {
      throw new WrongByteException("a body of " + body.size() + " bytes has another checksum");
    }
    countAnswer();
  }
}
