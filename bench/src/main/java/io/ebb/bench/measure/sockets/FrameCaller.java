package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.loopback.Clients;
import io.ebb.bench.support.loopback.Payloads;
import io.ebb.bench.support.loopback.Payloads.Payload;
import io.ebb.bench.support.loopback.WrongByteException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import java.util.ArrayDeque;
import java.util.function.IntSupplier;

/** Sends length-prefixed frames, and expects the same bytes back in the same order. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
final class FrameCaller extends Caller {
  private final Clients clients;
  private final ArrayDeque<Integer> frameSizes = new ArrayDeque<>();

  /** Their contents. A frame has several if it is larger than a payload can be. */
  private final ArrayDeque<Payload> parts = new ArrayDeque<>();

  /** Negative while the prefix comes in. */
  private int position = -Integer.BYTES;

  private int prefix;

  FrameCaller(Clients clients, IntSupplier sizes, int window, int backlog) {
    super(clients.tally(), sizes, window, backlog);
    this.clients = clients;
  }

  @Override
  void send(ChannelHandlerContext channel, int size) {
    frameSizes.add(size);
    channel.write(
        channel.alloc().directBuffer(Integer.BYTES).writeInt(size), channel.voidPromise());
    for (int left = size; left > 0; left -= Payloads.MAX_SIZE) {
      Payload part = clients.payload(Math.min(left, Payloads.MAX_SIZE));
      parts.add(part);
      channel.write(part.toBuffer(), channel.voidPromise());
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext channel, Object message) {
    ByteBuf bytes = (ByteBuf) message;
    while (bytes.isReadable()) {
      if (position < 0) {
        readPrefix(bytes.readUnsignedByte());
      } else {
        readPart(bytes);
      }
    }
  }

  private void readPrefix(int nextByte) {
    prefix = prefix << Byte.SIZE | nextByte;
    if (++position == 0 && prefix != frameSizes.element()) {
      throw new WrongByteException(
          "a frame of " + frameSizes.element() + " bytes came back as one of " + prefix);
    }
  }

  private void readPart(ByteBuf bytes) {
    Payload part = parts.element();
    int inPart = position % Payloads.MAX_SIZE;
    int length = Math.min(bytes.readableBytes(), part.size() - inPart);
    if (isChecked()) {
      part.check(inPart, bytes, length);
    } else {
      bytes.skipBytes(length);
    }
    position += length;
    if (inPart + length == part.size()) {
      parts.remove();
    }
    if (position == prefix) {
      frameSizes.remove();
      position = -Integer.BYTES;
      countAnswer();
    }
  }
}
