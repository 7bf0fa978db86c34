package io.ebb.bench.measure.sockets;

import io.ebb.bench.measure.sockets.LoadedServer.Use;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.loopback.Certificate;
import io.ebb.bench.support.loopback.Clients;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpObjectAggregator;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** One round of a row: a fresh server for each contender, which take turns at the same work. */
final class SocketRound implements AutoCloseable {
  /**
   * What a server used for each message, and its peak.
   *
   * @param warm false if its compiler was still at work
   */
  record Figures(double cpuMicros, double pageFaults, long peakResidentGrowth, boolean warm) {}

  /** Enough for a broker's whole backlog to have been replaced. */
  private static final int LEAST_WARMUP_TURNS = 8;

  private static final int TURNS_TO_JUDGE = 4;

  /** A compiler is quiet while it takes less than a tenth of the time that the work does. */
  private static final int QUIET_DIVISOR = 10;

  private final Clients clients = new Clients(1);
  private final List<LoadedServer> servers = new ArrayList<>();

  void start(BenchOptions options, SocketRow row, List<Contender> contenders)
      throws IOException, InterruptedException, GeneralSecurityException {
    String backend = Integer.toString(clients.listen(pipeline -> pipeline.addLast(new Backend())));
    try (Certificate certificate = row == SocketRow.HTTP2 ? Certificate.create() : null) {
      String file = certificate == null ? "none" : certificate.file().toString();
      Consumer<ChannelPipeline> codecs =
          certificate != null
              ? Http2Streams.client(certificate)
              : pipeline -> addCodecs(row, pipeline);
      for (Contender contender : contenders) {
        LoadedServer server =
            new LoadedServer(options, contender, row, clients, row.toString(), backend, file);
        servers.add(server);
        server.connect(options.patterns(), codecs);
      }
    }
  }

  private static void addCodecs(SocketRow row, ChannelPipeline pipeline) {
    if (row == SocketRow.UPLOADS) {
      pipeline.addLast(new HttpClientCodec(), new HttpObjectAggregator(Long.BYTES));
    }
  }

  /** Takes checked turns until every compiler is quiet. All servers take as many. */
  void warmUp(int mostTurns) throws InterruptedException {
    boolean warm = false;
    for (int turns = 0; turns < mostTurns && (turns < LEAST_WARMUP_TURNS || !warm); ) {
      int count = Math.min(TURNS_TO_JUDGE, mostTurns - turns);
      warm = takeTurns(count, true).values().stream().allMatch(Figures::warm);
      turns += count;
    }
  }

  Map<Contender, Figures> measure(int turns) throws InterruptedException {
    Map<Contender, Figures> figures = takeTurns(turns, false);
    takeTurns(1, true);
    return figures;
  }

  /** A server's figures include whatever it does while the others have their turns. */
  private Map<Contender, Figures> takeTurns(int turns, boolean checked)
      throws InterruptedException {
    Map<Contender, Use> before = new LinkedHashMap<>();
    servers.forEach(server -> before.put(server.contender, server.use()));
    for (int turn = 0; turn < turns; turn++) {
      for (LoadedServer server : servers) {
        server.takeTurn(checked);
        if (!checked) {
          server.awaitAsleep();
        }
      }
      Collections.rotate(servers, 1);
    }
    Map<Contender, Figures> figures = new LinkedHashMap<>();
    for (LoadedServer server : servers) {
      Use use = server.use().since(Objects.requireNonNull(before.get(server.contender)));
      figures.put(
          server.contender,
          new Figures(
              use.cpu().workNanos() / 1000.0 / use.messages(),
              (double) use.pageFaults() / use.messages(),
              server.peakGrowth(),
              use.cpu().compilerNanos() < use.cpu().workNanos() / QUIET_DIVISOR));
    }
    return figures;
  }

  @Override
  public void close() {
    servers.forEach(LoadedServer::close);
    clients.close();
  }

  /** What the proxy calls. It runs in the command, which its failure must not halt. */
  private final class Backend extends Echo {
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      clients.tally().fail(cause);
    }
  }
}
