package io.ebb.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufHolder;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.concurrent.atomic.AtomicLong;

/** Notes whose buffers pass it on their way in. */
@ChannelHandler.Sharable
public final class Witness extends ChannelInboundHandlerAdapter {
  private final AtomicLong bytesInEbbBuffers = new AtomicLong();
  private final AtomicLong bytesInOtherBuffers = new AtomicLong();

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (message instanceof ByteBuf buffer) {
      see(buffer);
    } else if (message instanceof ByteBufHolder holder) {
      see(holder.content());
    }
    context.fireChannelRead(message);
  }

  public void see(ByteBuf buffer) {
    if (buffer.getClass().getSimpleName().equals("UnreleasableByteBuf")) {
      return; // A constant of an encoder's, which a local channel passes on as it is.
    }
    (isEbbs(buffer) ? bytesInEbbBuffers : bytesInOtherBuffers).addAndGet(buffer.readableBytes());
  }

  private static boolean isEbbs(ByteBuf buffer) {
    return buffer.alloc().getClass().getName().startsWith("io.ebb.");
  }

  public void assertEbbServedEveryRead() {
    assertThat(bytesInOtherBuffers).as("bytes read into other buffers").hasValue(0);
    assertThat(bytesInEbbBuffers).as("bytes read into Ebb's buffers").hasPositiveValue();
  }
}
