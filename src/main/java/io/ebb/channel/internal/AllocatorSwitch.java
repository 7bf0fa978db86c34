package io.ebb.channel.internal;

import io.ebb.EbbAllocator;
import io.netty.bootstrap.ChannelInitializerExtension;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ServerChannel;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Moves every bootstrapped channel that is still on Netty's default allocator to the shared Ebb.
 *
 * <p>Only Netty calls this, and only under {@code -Dio.netty.bootstrap.extensions=serviceload}.
 * Nothing else may refer to it: its superclass is missing before Netty 4.1.101.
 */
public final class AllocatorSwitch extends ChannelInitializerExtension {
  private static final InternalLogger LOG =
      InternalLoggerFactory.getInstance(AllocatorSwitch.class);

  // Static, because Netty makes a new instance whenever the class loader changes.
  private static final AtomicBoolean ANNOUNCED = new AtomicBoolean();

  @Override
  public void postInitializeClientChannel(Channel channel) {
    switchIfDefault(channel);
  }

  @Override
  public void postInitializeServerListenerChannel(ServerChannel channel) {
    switchIfDefault(channel);
  }

  @Override
  public void postInitializeServerChildChannel(Channel channel) {
    switchIfDefault(channel);
  }

  @SuppressWarnings("ReferenceEquality")
  private static void switchIfDefault(Channel channel) {
    if (channel.config().getAllocator() != ByteBufAllocator.DEFAULT) {
      return;
    }
    EbbAllocator allocator = EbbAllocator.shared();
    channel.config().setAllocator(allocator);
    if (!ANNOUNCED.get() && ANNOUNCED.compareAndSet(false, true)) {
      LOG.info("Ebb is on for every channel that had Netty's default allocator: {}", allocator);
    }
  }

  @Override
  public String toString() {
    return "Ebb's allocator switch";
  }
}
