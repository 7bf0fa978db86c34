package io.ebb.channel;

import static io.ebb.channel.ScopeCloser.GRACE_SECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ScopeCloserTest {
  @AutoClose private final EbbAllocator allocator = new EbbAllocator();
  private final BufferScope scope = allocator.openScope("connection");
  private final EmbeddedChannel channel = new EmbeddedChannel();
  private final EmbeddedChannel timer = new EmbeddedChannel();

  @BeforeEach
  void watchTheChannel() {
    timer.freezeTime();
    channel.config().setAllocator(scope.lenient());
    ScopeCloser.closeAfter(channel, scope, timer.eventLoop());
  }

  @Test
  void aCleanConnectionClosesItsScopeAtOnce() {
    assertThat(isClosed(scope)).isFalse();

    channel.finish();

    assertThat(isClosed(scope)).isTrue();
    assertThat(timer.runScheduledPendingTasks()).as("the next timer").isEqualTo(-1);
  }

  @Test
  void aBufferThatIsReleasedAfterTheCloseIsWaitedFor() {
    ByteBuf inFlight = channel.alloc().buffer();
    channel.finish();
    pass(GRACE_SECONDS - 1);
    assertThat(isClosed(scope)).isFalse();

    inFlight.release();
    pass(1);

    assertThat(isClosed(scope)).isTrue();
  }

  @Test
  void aSlowDrainOutlastsTheGracePeriod() {
    List<ByteBuf> queued = List.of(scope.buffer(), scope.buffer(), scope.buffer());
    channel.finish();

    for (ByteBuf buffer : queued) {
      pass(GRACE_SECONDS - 1);
      assertThat(isClosed(scope)).isFalse();
      buffer.release();
    }
    pass(1);

    assertThat(isClosed(scope)).isTrue();
  }

  @Test
  void aBufferLeftByTheLastHandlerIsReportedWhenTheGracePeriodEnds() {
    List<ByteBuf> leaked = new ArrayList<>();
    channel
        .pipeline()
        .addLast(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void handlerRemoved(ChannelHandlerContext context) {
                leaked.add(context.alloc().buffer());
              }
            });
    channel.finish();

    pass(GRACE_SECONDS - 1);
    assertThat(isClosed(scope)).isFalse();
    pass(1);

    assertThat(isClosed(scope)).isTrue();
    assertThat(scope.leakReport().liveBuffers()).isEqualTo(1);
    leaked.forEach(ByteBuf::release);
  }

  private void pass(int seconds) {
    for (int i = 0; i < seconds; i++) {
      timer.advanceTimeBy(1, SECONDS);
      timer.runPendingTasks();
    }
  }

  static boolean isClosed(BufferScope scope) {
    try {
      scope.buffer().release();
      return false;
    } catch (IllegalStateException refused) {
      return true;
    }
  }
}
