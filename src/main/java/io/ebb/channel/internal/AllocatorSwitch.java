package io.ebb.channel.internal;

import io.ebb.EbbAllocator;
import io.ebb.internal.names.SharedNames;
import io.netty.bootstrap.ChannelInitializerExtension;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ServerChannel;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Moves every bootstrapped channel that is still on Netty's default allocator to the shared Ebb,
 * unless its framework would then leak.
 *
 * <p>Only Netty calls this, and only under {@code -Dio.netty.bootstrap.extensions=serviceload}.
 * Nothing else may refer to it: its superclass is missing before Netty 4.1.101.
 *
 * <p>Where pooled is the default, an explicit {@code PooledByteBufAllocator.DEFAULT} is switched
 * too, since it is the same object.
 */
public final class AllocatorSwitch extends ChannelInitializerExtension {
  private static final InternalLogger LOG =
      InternalLoggerFactory.getInstance(AllocatorSwitch.class);

  /** The agent serves every channel already, and in a way that all frameworks accept. */
  private static final boolean AGENT_IS_ON = agentIsOn();

  // Static, because Netty makes a new instance whenever the class loader changes.
  private static final AtomicBoolean FAILED = new AtomicBoolean();
  private static final AtomicBoolean MET_VERTX = new AtomicBoolean();

  @Override
  public void postInitializeClientChannel(Channel channel) {
    switchIfSafe(channel);
  }

  @Override
  public void postInitializeServerListenerChannel(ServerChannel channel) {
    switchIfSafe(channel);
  }

  @Override
  public void postInitializeServerChildChannel(Channel channel) {
    switchIfSafe(channel);
  }

  @SuppressWarnings("ReferenceEquality")
  private static void switchIfSafe(Channel channel) {
    if (AGENT_IS_ON || FAILED.get()) {
      return;
    }
    if (belongsToVertx(channel)) {
      if (MET_VERTX.compareAndSet(false, true)) {
        LOG.warn(
            "Ebb leaves Vert.x's channels on Netty's allocator, because Vert.x releases no other"
                + " allocator's buffers. To serve them too, use -javaagent:ebb-agent.jar.");
      }
      return;
    }
    if (channel.config().getAllocator() != ByteBufAllocator.DEFAULT) {
      return;
    }
    EbbAllocator allocator = sharedOrNull();
    if (allocator != null) {
      channel.config().setAllocator(allocator);
      Announcement.makeIfStillOn(channel, allocator);
    }
  }

  /** Vert.x takes a buffer whose {@code alloc()} isn't one of Netty's pools for an unpooled one. */
  private static boolean belongsToVertx(Channel channel) {
    for (Map.Entry<String, ChannelHandler> handler : channel.pipeline()) {
      // Not a prefix: Vert.x may have been relocated.
      if (handler.getValue().getClass().getName().contains(".vertx.")) {
        return true;
      }
    }
    return false;
  }

  private static @Nullable EbbAllocator sharedOrNull() {
    try {
      return EbbAllocator.shared();
    } catch (RuntimeException | LinkageError e) {
      if (FAILED.compareAndSet(false, true)) {
        LOG.error(
            "Ebb is off, and channels stay on Netty's allocator: {}",
            e instanceof LinkageError || e.getMessage() == null ? e.toString() : e.getMessage());
      }
      return null;
    }
  }

  private static boolean agentIsOn() {
    try {
      var unused = PooledByteBufAllocator.class.getDeclaredField(SharedNames.DIRECT_MAKER);
      return true;
    } catch (NoSuchFieldException | SecurityException e) {
      return false;
    }
  }

  @Override
  public String toString() {
    return "Ebb's allocator switch";
  }
}
