package io.ebb.internal.diagnostics.leak;

import io.netty.channel.ChannelHandlerContext;
import org.jspecify.annotations.Nullable;

/** A pipeline handler, by its names alone: the handler itself may be what holds the buffer. */
public record Handler(String name, String className) {
  private static final boolean HAS_TRANSPORT = hasTransport();

  private static boolean hasTransport() {
    try {
      return !Contexts.isContext(Handler.class);
    } catch (LinkageError e) {
      return false; // netty-transport is optional.
    }
  }

  /** The handler that a hint stands for, if it is the kind that pipelines pass to touch(). */
  static @Nullable Handler of(Object hint) {
    return HAS_TRANSPORT && Contexts.isContext(hint) ? Contexts.handlerOf(hint) : null;
  }

  /** Keeps the optional class out of the record's own code. */
  private static final class Contexts {
    static boolean isContext(Object hint) {
      return hint instanceof ChannelHandlerContext;
    }

    static Handler handlerOf(Object hint) {
      ChannelHandlerContext context = (ChannelHandlerContext) hint;
      return new Handler(context.name(), context.handler().getClass().getName());
    }
  }
}
