package io.ebb.channel;

import static io.netty.channel.ChannelOption.ALLOCATOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.embedded.EmbeddedChannel;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class EbbChannelsTest {
  @AutoClose private final EbbAllocator allocator = new EbbAllocator();
  private final EmbeddedChannel channel = new EmbeddedChannel();

  @Test
  void aServerGetsTheAllocatorForItsListenerAndItsConnections() {
    ServerBootstrap bootstrap = new ServerBootstrap();

    assertThat(EbbChannels.configure(bootstrap, allocator)).isSameAs(bootstrap);

    assertThat(bootstrap.config().options()).containsEntry(ALLOCATOR, allocator);
    assertThat(bootstrap.config().childOptions()).containsEntry(ALLOCATOR, allocator);
  }

  @Test
  void withoutAnAllocatorBootstrapsGetTheSharedOne() {
    assertThat(EbbChannels.configure(new Bootstrap()).config().options())
        .containsEntry(ALLOCATOR, EbbAllocator.shared());
    assertThat(EbbChannels.configure(new ServerBootstrap()).config().childOptions())
        .containsEntry(ALLOCATOR, EbbAllocator.shared());
  }

  @Test
  void aNullAllocatorIsRefusedAndNotTakenForTheDefault() {
    assertThatNullPointerException()
        .isThrownBy(() -> EbbChannels.configure(new Bootstrap(), null))
        .withMessage("allocator");
    assertThatNullPointerException()
        .isThrownBy(() -> EbbChannels.configure(new ServerBootstrap(), null))
        .withMessage("allocator");
  }

  @Test
  void aScopeComesFromTheAllocatorThatTheChannelIsOn() {
    channel.config().setAllocator(allocator);
    BufferScope scope = EbbChannels.openScope(channel);

    ByteBuf buffer = channel.alloc().buffer(100);

    assertThat(scope.name()).contains(channel.id().asShortText());
    assertThat(scope.liveBuffers()).isEqualTo(1);
    assertThat(allocator.metric().liveBuffers()).isEqualTo(1);
    buffer.release();
  }

  @Test
  void aChannelOnAnotherAllocatorGetsAScopeOfTheSharedOne() {
    long before = EbbAllocator.shared().metric().smallAllocations();
    EbbChannels.openScope(channel);

    channel.alloc().buffer(100).release();

    assertThat(EbbAllocator.shared().metric().smallAllocations()).isGreaterThan(before);
  }

  @Test
  void aChannelHasOneScope() {
    BufferScope scope = EbbChannels.openScope(channel, allocator);

    assertThat(EbbChannels.openScope(channel)).isSameAs(scope);
    assertThat(EbbChannels.openScope(channel, allocator)).isSameAs(scope);
  }

  @Test
  void theChannelStillAllocatesAfterItsScopeHasClosed() {
    BufferScope scope = EbbChannels.openScope(channel, allocator);
    channel.finish();
    assertThat(ScopeCloserTest.isClosed(scope)).isTrue();

    ByteBuf late = channel.alloc().buffer(100);

    assertThat(scope.liveBuffers()).isEqualTo(1);
    late.release();
  }
}
