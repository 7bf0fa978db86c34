package io.ebb.bench.support.echo;

import io.ebb.bench.support.loopback.Clients;
import io.ebb.bench.support.loopback.Payloads.Payload;
import io.ebb.bench.support.loopback.ReplyHandler;
import io.ebb.bench.support.loopback.Tally;
import io.ebb.bench.support.loopback.WrongByteException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The client's side of one connection. It checks every byte that comes back.
 *
 * <p>Only the connection's event loop calls this.
 */
@SuppressWarnings(
    "FutureReturnValueIgnored") // A failed write closes the channel, which is noticed.
public final class EchoConnection extends ReplyHandler<ByteBuf> {
  private final Channel channel;
  private final Queue<Payload> held = new ArrayDeque<>();
  private final Queue<Payload> awaited = new ArrayDeque<>();
  private int position;
  private long heldBytes;
  private long awaitedBytes;
  private boolean leaving;
  private @Nullable Runnable onAnswered;

  private EchoConnection(Channel channel, Tally tally) {
    super(ByteBuf.class, tally);
    this.channel = channel;
  }

  /** Connects, and then calls {@code whenOpen} on the connection's event loop. */
  public static void open(Clients clients, int port, Consumer<EchoConnection> whenOpen) {
    ChannelFuture connected =
        clients.connect(
            port,
            handlers -> handlers.addLast(new EchoConnection(handlers.channel(), clients.tally())));
    connected.addListener(
        result -> {
          if (result.isSuccess()) {
            whenOpen.accept(connected.channel().pipeline().get(EchoConnection.class));
          }
        });
  }

  public void echo(Payload payload) {
    awaited.add(payload);
    awaitedBytes += payload.size();
    write(Request.ECHO, payload);
  }

  public void hold(Payload payload) {
    held.add(payload);
    heldBytes += payload.size();
    write(Request.HOLD, payload);
  }

  public void collect() {
    awaited.addAll(held);
    awaitedBytes += heldBytes;
    held.clear();
    heldBytes = 0;
    channel.write(header(Request.COLLECT, 0));
  }

  /** Sends the requests made so far. */
  public void flush() {
    channel.flush();
  }

  /** Sends the requests made so far, and runs {@code next} once no reply is outstanding. */
  public void whenAnswered(Runnable next) {
    onAnswered = next;
    flush();
    runIfAnswered();
  }

  /** The bytes that the server was asked to hold. */
  public long heldBytes() {
    return heldBytes;
  }

  /** The bytes of the replies that are outstanding. */
  public long awaitedBytes() {
    return awaitedBytes;
  }

  /** Whether the socket has kept up with the requests made so far. */
  public boolean isWritable() {
    return channel.isWritable();
  }

  /** While a client doesn't read, its replies pile up in the server. */
  public void setReading(boolean reading) {
    channel.config().setAutoRead(reading);
  }

  public void close() {
    leaving = true;
    channel.close();
  }

  /** Resets the connection in the middle of a request, with whatever is held or on its way. */
  public void dropHalfwayThrough(Payload payload) {
    leaving = true;
    channel.config().setOption(ChannelOption.SO_LINGER, 0);
    channel.write(header(Request.HOLD, payload.size()));
    channel.writeAndFlush(payload.toBuffer().slice(0, payload.size() / 2));
    channel.close();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf received) {
    while (received.isReadable()) {
      Payload payload = awaited.peek();
      if (payload == null) {
        throw new WrongByteException("the server sent more than it was sent");
      }
      int length = Math.min(received.readableBytes(), payload.size() - position);
      payload.check(position, received, length);
      position += length;
      if (position == payload.size()) {
        awaited.remove();
        awaitedBytes -= payload.size();
        position = 0;
        tally.checked(payload.size());
      }
    }
    runIfAnswered();
  }

  @Override
  protected boolean isDone() {
    return leaving;
  }

  private void runIfAnswered() {
    Runnable next = onAnswered;
    if (next != null && awaited.isEmpty()) {
      onAnswered = null;
      next.run();
    }
  }

  private void write(Request request, Payload payload) {
    channel.write(header(request, payload.size()));
    channel.write(payload.toBuffer());
  }

  private ByteBuf header(Request request, int length) {
    return channel.alloc().ioBuffer(Request.HEADER_SIZE).writeByte(request.code()).writeInt(length);
  }
}
