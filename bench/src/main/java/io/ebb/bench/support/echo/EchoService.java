package io.ebb.bench.support.echo;

import io.ebb.bench.support.loopback.Payloads;
import io.ebb.bench.support.loopback.ServerProcess;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;

/**
 * The server's side of one connection.
 *
 * <p>Its work runs in order on one executor. Where that isn't the connection's event loop, requests
 * and replies alike are released by a thread that didn't allocate them.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
public final class EchoService extends ChannelInboundHandlerAdapter {
  private final Keeper keeper;
  private final Executor executor;
  private final Queue<ByteBuf> held = new ArrayDeque<>();

  private EchoService(Keeper keeper, Executor executor) {
    this.keeper = keeper;
    this.executor = executor;
  }

  public static void addTo(ChannelPipeline pipeline, Keeper keeper, Executor executor) {
    pipeline.addLast(
        new LengthFieldBasedFrameDecoder(Request.HEADER_SIZE + Payloads.MAX_SIZE, 1, Integer.BYTES),
        new EchoService(keeper, executor));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    executor.execute(() -> serve(context, (ByteBuf) message));
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    executor.execute(context::flush);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    executor.execute(
        () -> {
          held.forEach(ByteBuf::release);
          held.clear();
        });
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    ServerProcess.closeOrDie(context, cause);
  }

  private void serve(ChannelHandlerContext context, ByteBuf frame) {
    try {
      Request request = Request.of(frame.readByte());
      ByteBuf payload = frame.skipBytes(Integer.BYTES);
      switch (request) {
        case ECHO -> context.write(keeper.keep(context.alloc(), payload), context.voidPromise());
        case HOLD -> held.add(keeper.keep(context.alloc(), payload));
        case COLLECT -> {
          while (!held.isEmpty()) {
            context.write(held.remove(), context.voidPromise());
          }
        }
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      exceptionCaught(context, e);
    } finally {
      frame.release();
    }
  }
}
