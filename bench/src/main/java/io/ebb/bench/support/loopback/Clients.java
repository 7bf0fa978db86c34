package io.ebb.bench.support.loopback;

import io.ebb.bench.support.loopback.Payloads.Payload;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoop;
import io.netty.util.ResourceLeakDetector;
import java.util.function.Consumer;

/**
 * What every load stands on: one event loop for all its connections, the contents of their
 * messages, and the tally that hears of whatever goes wrong.
 */
public final class Clients implements AutoCloseable {
  private final Loopback loopback = new Loopback("client", 1);
  private final Tally tally = new Tally();
  private final Payloads payloads;

  public Clients(long seed) {
    // The clients' own buffers aren't under test, and they should leave the machine to the server.
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    payloads = new Payloads(seed);
  }

  /** Opens a connection. If that fails, the tally hears of it. */
  public ChannelFuture connect(int port, Consumer<ChannelPipeline> handlers) {
    return loopback
        .connect(port, handlers)
        .addListener(
            result -> {
              if (!result.isSuccess()) {
                tally.fail(result.cause());
              }
            });
  }

  /** Starts a server on the clients' loop and allocator, for a proxy to call. Returns its port. */
  public int listen(Consumer<ChannelPipeline> handlers) {
    return loopback.listen(PooledByteBufAllocator.DEFAULT, handlers);
  }

  /** Returns the contents of one more message. Only the loop calls this. */
  public Payload payload(int size) {
    return payloads.next(size);
  }

  /** Returns a task for the loop, whose failure goes to the tally. */
  public Runnable reporting(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException e) {
        tally.fail(e);
      }
    };
  }

  public EventLoop loop() {
    return loopback.nextLoop();
  }

  public Tally tally() {
    return tally;
  }

  @Override
  public void close() {
    loopback.close();
  }
}
