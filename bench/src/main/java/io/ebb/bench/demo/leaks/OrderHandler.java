package io.ebb.bench.demo.leaks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** The planted stale view: it remembers the last order by a view, and releases the buffer. */
@SuppressWarnings("FutureReturnValueIgnored") // The client notices a write that failed.
final class OrderHandler extends ChannelInboundHandlerAdapter {
  private final Consumer<ByteBuffer> onFault;
  private ByteBuffer lastOrder = ByteBuffer.allocate(0);

  OrderHandler(Consumer<ByteBuffer> onFault) {
    this.onFault = onFault;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (message instanceof ByteBuf order) {
      lastOrder = order.nioBuffer();
      order.release();
      context.writeAndFlush("ok\n");
    } else {
      context.writeAndFlush(repeatLastOrder() + "\n");
    }
  }

  private String repeatLastOrder() {
    try {
      byte[] bytes = new byte[lastOrder.remaining()];
      lastOrder.get(0, bytes);
      // Java 17 throws only when the thread next needs the JVM's runtime, as it does for this.
      byte[][] unused = new byte[bytes.length][0];
      return new String(bytes, UTF_8);
    } catch (InternalError fault) {
      onFault.accept(lastOrder);
      return "failed: " + fault;
    }
  }
}
