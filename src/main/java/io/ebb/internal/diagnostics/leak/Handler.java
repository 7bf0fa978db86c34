package io.ebb.internal.diagnostics.leak;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import org.jspecify.annotations.Nullable;

/** A pipeline handler, by its names alone: the handler itself may be what holds the buffer. */
public record Handler(String name, String className) {
  /** Stands in for a handler while a buffer waits for its HTTP/2 stream's window. */
  public static final Handler FLOW_CONTROL =
      new Handler("flow control", "io.netty.handler.codec.http2.DefaultHttp2RemoteFlowController");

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

  /** Notes the request of a context's connection. */
  static void follow(Object context, Journey journey, Requests requests) {
    Contexts.follow(context, journey, requests);
  }

  /** The peer that a write's promise is for. */
  static String peerOf(Object promise) {
    return Contexts.peerOf(promise);
  }

  /** Keeps the optional class out of the record's own code. */
  private static final class Contexts {
    static boolean isContext(Object hint) {
      return hint instanceof ChannelHandlerContext;
    }

    static void follow(Object context, Journey journey, Requests requests) {
      ChannelHandlerContext next = (ChannelHandlerContext) context;
      Channel channel = next.channel();
      journey.reached(next.handler().getClass());
      journey.passedOn(channel, Requests.noteOn(channel), requests);
    }

    static String peerOf(Object promise) {
      return String.valueOf(((ChannelFuture) promise).channel().remoteAddress());
    }

    static Handler handlerOf(Object hint) {
      ChannelHandlerContext context = (ChannelHandlerContext) hint;
      return new Handler(context.name(), context.handler().getClass().getName());
    }
  }
}
