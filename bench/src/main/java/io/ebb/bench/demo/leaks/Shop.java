package io.ebb.bench.demo.leaks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.EbbAllocator;
import io.ebb.bench.support.loopback.Loopback;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.LineBasedFrameDecoder;
import io.netty.handler.codec.string.StringEncoder;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** A server that takes orders, a line each, and has two bugs. */
final class Shop implements AutoCloseable {
  private final Loopback loopback = new Loopback("shop", 1);
  private final Queue<ByteBuf> awaitingReview = new ConcurrentLinkedQueue<>();
  private final int port;
  private volatile @Nullable ByteBuffer faultedView;

  Shop(EbbAllocator allocator) {
    port =
        loopback.listen(
            allocator,
            pipeline ->
                pipeline
                    .addLast("replies", new StringEncoder(UTF_8))
                    .addLast("lines", new LineBasedFrameDecoder(OrderDecoder.ORDER_SIZE))
                    .addLast("decoder", new OrderDecoder())
                    .addLast("refunds", new RefundHandler(awaitingReview))
                    .addLast("orders", new OrderHandler(view -> faultedView = view)));
  }

  Customer enter() throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(30_000);
    return new Customer(
        socket, new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)));
  }

  /** Returns the view whose last read faulted, if one did. */
  Optional<ByteBuffer> faultedView() {
    return Optional.ofNullable(faultedView);
  }

  @Override
  public void close() {
    loopback.close();
    awaitingReview.forEach(ByteBuf::release);
  }

  /** One connection to the shop. */
  record Customer(Socket socket, BufferedReader replies) implements AutoCloseable {
    /** Sends a line, and returns the reply. */
    String say(String line) throws IOException {
      socket.getOutputStream().write((line + "\n").getBytes(UTF_8));
      String reply = replies.readLine();
      if (reply == null) {
        throw new EOFException("the shop hung up");
      }
      return reply;
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }
}
