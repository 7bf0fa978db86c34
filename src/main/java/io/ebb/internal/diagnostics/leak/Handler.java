package io.ebb.internal.diagnostics.leak;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.util.concurrent.SingleThreadEventExecutor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A pipeline handler, by its names alone: the handler itself may be what holds the buffer.
 *
 * @param awaited whether the buffer has only joined a long queue in front of it
 */
public record Handler(String name, String className, boolean awaited) {
  /** Stands in for a handler while a buffer waits for the window of its HTTP/2 or QUIC stream. */
  public static final Handler FLOW_CONTROL =
      new Handler(
          "flow control", "io.netty.handler.codec.http2.DefaultHttp2RemoteFlowController", true);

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

  /** The handlers of a channel, or none if it has closed. */
  static List<?> allOfOpen(Object channel) {
    return Contexts.allOfOpen(channel);
  }

  /** Keeps the optional class out of the record's own code. */
  private static final class Contexts {
    /** An executor that keeps up has fewer tasks than this. */
    private static final int LONG_QUEUE = 64;

    static List<?> allOfOpen(Object any) {
      Channel channel = (Channel) any;
      return channel.isOpen() ? List.copyOf(channel.pipeline().toMap().values()) : List.of();
    }

    /** A QUIC stream has its own queue behind the pipeline, which the agent doesn't watch. */
    private static boolean entersAQuicStream(ChannelHandlerContext context) {
      return context.channel().getClass().getName().endsWith(".QuicheQuicStreamChannel")
          && context.handler().getClass().getName().endsWith("$HeadContext");
    }

    private static String quicPeerOf(Channel stream) {
      try {
        Channel connection = stream.parent();
        Class<?> type =
            Class.forName(
                stream.getClass().getPackageName() + ".QuicChannel",
                false,
                stream.getClass().getClassLoader());
        return String.valueOf(type.getMethod("remoteSocketAddress").invoke(connection));
      } catch (ReflectiveOperationException e) {
        return String.valueOf(stream.remoteAddress());
      }
    }

    static boolean isContext(Object hint) {
      return hint instanceof ChannelHandlerContext;
    }

    static void follow(Object context, Journey journey, Requests requests) {
      ChannelHandlerContext next = (ChannelHandlerContext) context;
      Channel channel = next.channel();
      journey.reached(next.handler().getClass());
      journey.passedOn(channel, Requests.noteOn(channel), requests);
      OpenChannels.saw(channel);
      if (entersAQuicStream(next)) {
        journey.setPeer(quicPeerOf(channel));
      }
    }

    static String peerOf(Object promise) {
      return String.valueOf(((ChannelFuture) promise).channel().remoteAddress());
    }

    static Handler handlerOf(Object hint) {
      ChannelHandlerContext context = (ChannelHandlerContext) hint;
      if (entersAQuicStream(context)) {
        return FLOW_CONTROL;
      }
      boolean awaited =
          context.executor() instanceof SingleThreadEventExecutor executor
              && !executor.equals(context.channel().eventLoop())
              && !executor.inEventLoop()
              && executor.pendingTasks() >= LONG_QUEUE;
      return new Handler(context.name(), context.handler().getClass().getName(), awaited);
    }
  }
}
