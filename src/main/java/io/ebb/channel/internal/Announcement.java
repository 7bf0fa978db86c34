package io.ebb.channel.internal;

import io.ebb.EbbAllocator;
import io.ebb.internal.os.Daemon;
import io.ebb.jmx.EbbJmx;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerAdapter;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ServerChannel;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Logs that Ebb is on, and registers it with JMX, once a channel that carries bytes is on it.
 *
 * <p>A channel's initializer may still choose another allocator. So this is a handler, which Netty
 * calls after the initializer, and which then leaves the pipeline.
 */
final class Announcement extends ChannelHandlerAdapter {
  // All lines about the flag come under one name.
  private static final InternalLogger LOG =
      InternalLoggerFactory.getInstance("io.ebb.channel.internal.AllocatorSwitch");
  private static final AtomicBoolean MADE = new AtomicBoolean();

  /** The name that the agent would choose: the package of the Netty that is served. */
  private static final String JMX_NAME = "io.netty";

  private final EbbAllocator allocator;

  private Announcement(EbbAllocator allocator) {
    this.allocator = allocator;
  }

  static void makeIfStillOn(Channel channel, EbbAllocator allocator) {
    if (!MADE.get() && !(channel instanceof ServerChannel)) {
      channel.pipeline().addLast(new Announcement(allocator));
    }
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    context.pipeline().remove(this);
    if (isOn(context.channel()) && MADE.compareAndSet(false, true)) {
      LOG.info("Ebb is on for channels that had Netty's default allocator: {}", allocator);
      // Starting the MBean server takes too long for an event loop.
      Thread registration = Daemon.of("ebb-jmx", this::register);
      registration.setContextClassLoader(Thread.currentThread().getContextClassLoader());
      registration.start();
    }
  }

  /** True for a connection's scope too. */
  private static boolean isOn(Channel channel) {
    return channel.alloc().getClass().getPackageName().equals(EbbAllocator.class.getPackageName());
  }

  private void register() {
    try {
      for (int copy = 1; !tryToRegister(copy == 1 ? JMX_NAME : JMX_NAME + "-" + copy); copy++) {
        LOG.debug("Another copy of Ebb has JMX name number {}", copy);
      }
    } catch (RuntimeException | LinkageError e) {
      LOG.info("Ebb's figures are not in JMX: {}", e.toString());
    }
  }

  private boolean tryToRegister(String name) {
    try {
      EbbJmx.register(allocator, name);
      return true;
    } catch (IllegalArgumentException nameInUse) {
      return false;
    }
  }
}
