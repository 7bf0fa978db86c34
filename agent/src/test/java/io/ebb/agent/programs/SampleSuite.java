package io.ebb.agent.programs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.FixedLengthFrameDecoder;
import io.netty.util.IllegalReferenceCountException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Test;

/** A project's tests, which know only Netty and all pass. Each argument names one to run. */
@Disabled("FailOnLeakIT runs these, each in a JVM of its own")
public final class SampleSuite {
  private static final List<Object> KEPT = new ArrayList<>();

  private final ByteBufAllocator allocator = PooledByteBufAllocator.DEFAULT;

  public static void main(String[] tests) throws ReflectiveOperationException {
    for (String test : tests) {
      SampleSuite.class.getDeclaredMethod(test).invoke(new SampleSuite());
    }
  }

  @Test
  void clean() {
    allocator.buffer(64).release();
  }

  @Test
  void leaks() {
    ByteBuf buffer = allocator.buffer(64);
    buffer.writeInt(1);
  }

  @Test
  void leaksIntoAField() {
    KEPT.add(allocator.buffer(64));
  }

  private static EmbeddedChannel open(ChannelHandler handler) {
    EmbeddedChannel channel = new EmbeddedChannel(handler);
    KEPT.add(channel);
    return channel;
  }

  @Test
  void leavesAChannelOpenWithHalfAFrame() {
    open(new FixedLengthFrameDecoder(100)).writeInbound(allocator.buffer().writeLong(1));
  }

  @Test
  void leavesAChannelOpenThatHoards() {
    ChannelHandler hoarder =
        new ChannelInboundHandlerAdapter() {
          private final List<Object> seen = new ArrayList<>();

          @Override
          public void channelRead(ChannelHandlerContext context, Object message) {
            seen.add(message);
          }
        };
    open(hoarder).writeInbound(allocator.buffer().writeLong(1));
  }

  /** As a build tool does that runs a failed test again. */
  void readsAReleasedSliceTwice() {
    for (int run = 0; run < 2; run++) {
      try {
        readsAReleasedSlice();
      } catch (AssertionError e) {
        System.out.println("run " + run + " failed");
      }
    }
  }

  @Test
  void dropsUnpooled() {
    Unpooled.directBuffer(64);
    Unpooled.buffer(64);
  }

  @Test
  void readsAReleasedSlice() {
    ByteBuf buffer = allocator.buffer(64).writeLong(1);
    ByteBuf retained = buffer.retainedSlice();
    ByteBuf plain = retained.slice();
    letGo(retained);
    System.out.println("accessible: " + ByteBufUtil.isAccessible(plain));
    try {
      plain.getInt(0);
    } catch (IllegalReferenceCountException e) {
      e.printStackTrace(System.out);
    }
    buffer.release();
  }

  private static void letGo(ByteBuf buffer) {
    buffer.release();
  }
}
