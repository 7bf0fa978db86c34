package io.ebb.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufHolder;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** Collects the bytes of the buffers and buffer holders that reach it. */
public final class Inbox extends SimpleChannelInboundHandler<Object> {
  private final ByteArrayOutputStream received = new ByteArrayOutputStream();

  @Override
  public boolean acceptInboundMessage(Object message) {
    return message instanceof ByteBuf || message instanceof ByteBufHolder;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, Object message) {
    ByteBuf content =
        message instanceof ByteBufHolder holder ? holder.content() : (ByteBuf) message;
    received.writeBytes(ByteBufUtil.getBytes(content));
  }

  /** Waits for as many bytes as expected, compares them, and forgets them. */
  public void expect(byte[] expected) {
    Await.until(() -> received.size() >= expected.length);
    assertThat(Arrays.mismatch(received.toByteArray(), expected))
        .as("the first wrong byte, of %d received and %d sent", received.size(), expected.length)
        .isEqualTo(-1);
    received.reset();
  }
}
