package io.ebb.channel;

import static java.util.Objects.requireNonNull;

import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.util.Attribute;
import io.netty.util.AttributeKey;
import io.netty.util.concurrent.GlobalEventExecutor;

/** Puts bootstraps on Ebb, and gives connections a scope of their own. */
@SuppressWarnings("exports") // A transitive netty-transport would be needed to compile any user.
public final class EbbChannels {
  private static final AttributeKey<BufferScope> SCOPE =
      AttributeKey.valueOf(EbbChannels.class, "scope");

  private EbbChannels() {}

  /** Puts the bootstrap's channels on {@link EbbAllocator#shared()}, and returns it. */
  public static Bootstrap configure(Bootstrap bootstrap) {
    return configure(bootstrap, EbbAllocator.shared());
  }

  /** Puts the bootstrap's channels on an allocator or a scope, and returns it. */
  public static Bootstrap configure(Bootstrap bootstrap, ByteBufAllocator allocator) {
    // To a bootstrap, null would mean "back to the default".
    requireNonNull(allocator, "allocator");
    return bootstrap.option(ChannelOption.ALLOCATOR, allocator);
  }

  /**
   * Puts the listener and every connection that it accepts on {@link EbbAllocator#shared()}, and
   * returns the bootstrap.
   */
  public static ServerBootstrap configure(ServerBootstrap bootstrap) {
    return configure(bootstrap, EbbAllocator.shared());
  }

  /**
   * Puts the listener and every connection that it accepts on an allocator or a scope, and returns
   * the bootstrap.
   */
  public static ServerBootstrap configure(ServerBootstrap bootstrap, ByteBufAllocator allocator) {
    requireNonNull(allocator, "allocator");
    return bootstrap
        .option(ChannelOption.ALLOCATOR, allocator)
        .childOption(ChannelOption.ALLOCATOR, allocator);
  }

  /**
   * Gives the channel a scope of the {@link EbbAllocator} that it is on, or else of the shared one.
   *
   * @see #openScope(Channel, EbbAllocator)
   */
  public static BufferScope openScope(Channel channel) {
    BufferScope existing = channel.attr(SCOPE).get();
    if (existing != null) {
      return existing;
    }
    return openScope(
        channel, channel.alloc() instanceof EbbAllocator ebb ? ebb : EbbAllocator.shared());
  }

  /**
   * Gives the channel a scope that closes after it, and so logs the buffers that the connection
   * left behind. Call it first thing in {@code initChannel}. A channel has one scope: later calls
   * return it.
   *
   * <p>The channel's {@code alloc()} counts in the scope from now on and never refuses. Buffers
   * that are live at the close may be on their way out through another channel, so the scope stays
   * open until they are gone, or until their number has not fallen for ten seconds.
   */
  public static BufferScope openScope(Channel channel, EbbAllocator allocator) {
    requireNonNull(allocator, "allocator");
    Attribute<BufferScope> attribute = channel.attr(SCOPE);
    BufferScope scope = allocator.openScope(channel.toString());
    BufferScope existing = attribute.setIfAbsent(scope);
    if (existing != null) {
      scope.close();
      return existing;
    }
    channel.config().setAllocator(scope.lenient());
    // Not the channel's event loop: that drops its timers when it shuts down.
    ScopeCloser.closeAfter(channel, scope, GlobalEventExecutor.INSTANCE);
    return scope;
  }
}
