package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.harness.CpuTime;
import io.ebb.bench.support.harness.Resident;
import io.ebb.bench.support.harness.Threads;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.loopback.Clients;
import io.ebb.bench.support.loopback.ServerProcess;
import io.ebb.bench.support.sizes.SizePattern;
import io.ebb.bench.support.sizes.SizePatterns;
import io.netty.channel.Channel;
import io.netty.channel.ChannelPipeline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/** One contender's live server on one row, and its connections. All get the same sizes. */
final class LoadedServer implements AutoCloseable {
  /** What the server's process has used so far, or between two readings. */
  record Use(long messages, CpuTime cpu, long pageFaults) {
    Use since(Use earlier) {
      return new Use(
          messages - earlier.messages, cpu.since(earlier.cpu), pageFaults - earlier.pageFaults);
    }
  }

  private static final Duration TO_FALL_ASLEEP = Duration.ofMillis(250);

  final Contender contender;

  private final SocketRow row;
  private final Clients clients;
  private final ServerProcess process;
  private final long residentAtStart;
  private final List<Caller> callers = new ArrayList<>();
  private long messages;

  LoadedServer(
      BenchOptions options, Contender contender, SocketRow row, Clients clients, String... args) {
    this.contender = contender;
    this.row = row;
    this.clients = clients;
    Contender counted = contender.withRoomToWaste().withFlags(List.of(CpuTime.JVM_FLAG));
    process = new ServerProcess(options, counted, SocketServer.class, args);
    residentAtStart = process.residentBytes();
  }

  /** Opens the row's connections, with the handlers that come before each caller. */
  void connect(SizePatterns patterns, Consumer<ChannelPipeline> codecs) {
    int backlog = row.backlog(patterns);
    for (int i = 0; i < row.connections; i++) {
      Channel connection = clients.connect(process.port(), codecs).syncUninterruptibly().channel();
      if (row == SocketRow.HTTP2) {
        for (int stream = 0; stream < SocketRow.STREAMS_PER_CONNECTION; stream++) {
          Http2Streams.open(connection, newCaller(patterns, backlog));
        }
      } else {
        connection.pipeline().addLast(newCaller(patterns, backlog));
      }
    }
  }

  private Caller newCaller(SizePatterns patterns, int backlog) {
    SizePattern pattern = patterns.get(row.pattern);
    SplittableRandom random = new SplittableRandom(callers.size());
    IntSupplier sizes = () -> pattern.next(random);
    Caller caller =
        row == SocketRow.UPLOADS
            ? new UploadCaller(clients, sizes, row.window)
            : new FrameCaller(clients, sizes, row.window, backlog);
    callers.add(caller);
    return caller;
  }

  void takeTurn(boolean checked) throws InterruptedException {
    Caller.Turn turn =
        new Caller.Turn(row.messagesPerTurn, checked, new CountDownLatch(callers.size()));
    clients.loop().execute(clients.reporting(() -> callers.forEach(caller -> caller.start(turn))));
    try {
      clients.tally().await(turn.done());
    } catch (BenchException e) {
      process.status(String.class); // If the server died, its last words say more.
      throw new BenchException(contender.label() + " failed on " + row + ": " + e.getMessage(), e);
    }
    messages += (long) row.messagesPerTurn * callers.size();
  }

  /** Waits for what the turn left to the collector, the compiler or the releaser. */
  void awaitAsleep() {
    Threads.awaitAsleep(process.pid(), TO_FALL_ASLEEP);
  }

  Use use() {
    return new Use(messages, CpuTime.of(process.pid()), Resident.pageFaults(process.pid()));
  }

  /** The most that resident memory has grown since the server began to listen. */
  long peakGrowth() {
    return process.peakResidentBytes() - residentAtStart;
  }

  @Override
  public void close() {
    process.close();
  }
}
