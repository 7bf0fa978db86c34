package io.ebb.bench.measure.sockets;

import io.ebb.bench.measure.sockets.SocketRound.Figures;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.report.Output;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code sockets} part. */
@Command(
    name = "sockets",
    description =
        "CPU time, page faults and memory of servers that move large frames or hold backlogs.")
public final class SocketsCommand implements Callable<Integer> {
  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--rows",
      split = ",",
      paramLabel = "ROW",
      description =
          "Any of broker-gateway, broker-proxy, broker-large, large-frames, uploads, proxy and"
              + " http2. Default: all.")
  List<String> rows = List.of();

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Fresh servers for each row and allocator. Default: 3, or 1 with --quick.")
  @Nullable Integer rounds;

  @Option(
      names = "--turns",
      paramLabel = "N",
      description = "Measured turns of each server. Default: ${DEFAULT-VALUE}.")
  int turns = 15;

  @Option(
      names = "--warmup-turns",
      paramLabel = "N",
      description =
          "The most turns of warm-up, if the compilers stay busy. Default: ${DEFAULT-VALUE}.")
  int warmupTurns = 60;

  @Override
  public Integer call() throws IOException, InterruptedException, GeneralSecurityException {
    int roundCount =
        Require.between(
            "--rounds", Objects.requireNonNullElse(rounds, options.quick() ? 1 : 3), 1, 1000);
    Require.between("--turns", turns, 1, 100_000);
    Require.between("--warmup-turns", warmupTurns, 0, 100_000);
    List<SocketRow> chosen =
        rows.isEmpty()
            ? List.of(SocketRow.values())
            : rows.stream().map(SocketRow::named).distinct().toList();
    List<Contender> order = new ArrayList<>(options.contenders());
    Output output = options.output();
    SocketsReport report = new SocketsReport(List.copyOf(order));
    for (int round = 1; round <= roundCount; round++) {
      for (SocketRow row : chosen) {
        try (SocketRound servers = new SocketRound()) {
          servers.start(options, row, order);
          servers.warmUp(warmupTurns);
          Map<Contender, Figures> figures = servers.measure(turns);
          report.add(row, figures);
          output.progress(
              "[sockets %d/%d] %s: %s"
                  .formatted(round, roundCount, row, report.inOneLine(figures)));
        }
        Collections.rotate(order, 1);
      }
    }
    report.write(output);
    return 0;
  }
}
