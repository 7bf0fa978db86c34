package io.ebb.bench.support.loopback;

import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.harness.Resident;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A server in a JVM of its own. The static methods are the server's side: it names its port, and
 * then answers each line on its standard input with its status.
 */
public final class ServerProcess implements AutoCloseable {
  private final ChildJvm jvm;
  private final int port;

  /** Starts {@code main}, and waits until it listens. */
  public ServerProcess(BenchOptions options, Contender contender, Class<?> main, String... args) {
    jvm = ChildJvm.start(options, contender, main, args);
    port = jvm.receive(Integer.class);
  }

  /** Listens on so many event loops, and answers the command until it goes away. */
  public static void serve(
      ByteBufAllocator allocator,
      int loops,
      Consumer<ChannelPipeline> handlers,
      Supplier<Object> status)
      throws IOException {
    try (Loopback loopback = new Loopback("server", loops)) {
      Child.reply(loopback.listen(allocator, handlers));
      Child.answer(question -> status.get());
    }
  }

  /** Clients may hang up. Anything else ends the server, so that the command shows it and fails. */
  @SuppressWarnings({"FutureReturnValueIgnored", "SystemExitOutsideMain"})
  public static void closeOrDie(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException)) {
      cause.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
    context.close();
  }

  public long pid() {
    return jvm.pid();
  }

  public int port() {
    return port;
  }

  /** Asks the server for its status. If it has died, throws with its last words. */
  public <T> T status(Class<T> type) {
    jvm.send("status");
    return jvm.receive(type);
  }

  public long residentBytes() {
    return Resident.bytes(jvm.pid());
  }

  public long peakResidentBytes() {
    return Resident.peakBytes(jvm.pid());
  }

  @Override
  public void close() {
    jvm.close();
  }
}
