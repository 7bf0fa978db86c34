package io.ebb.it.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.ebb.junit.EbbExtension;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.string.StringEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The manual's sample of the JUnit extension. */
@ExtendWith(EbbExtension.class)
class GreetingTest {
  @Test
  void isEncoded(ByteBufAllocator alloc) {
    EmbeddedChannel channel = new EmbeddedChannel(new StringEncoder(UTF_8));
    channel.config().setAllocator(alloc);

    channel.writeOutbound("hello");

    ByteBuf encoded = channel.readOutbound();
    assertEquals("hello", encoded.toString(UTF_8));
    encoded.release(); // Without this, the test fails and names the encoder.
  }
}
