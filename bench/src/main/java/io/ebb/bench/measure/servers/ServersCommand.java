package io.ebb.bench.measure.servers;

import io.ebb.bench.measure.servers.ServerTrial.Plan;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs each workload on each allocator, round after round, in an order that rotates. */
@Command(
    name = "servers",
    description = "Measure HTTP, WebSocket and TLS servers: CPU time a request, p99 and memory.")
public final class ServersCommand implements Callable<Integer> {
  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--workloads",
      split = ",",
      paramLabel = "NAME",
      description = "Any of ${COMPLETION-CANDIDATES}. Default: all.")
  List<Protocol> workloads = List.of(Protocol.values());

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Runs of each server. Default: 5, or 1 with --quick.")
  @Nullable Integer rounds;

  @Option(
      names = "--warm-up",
      paramLabel = "TIME",
      description = "Load before the measurement. Default: 10s, or 4s with --quick.")
  @Nullable Duration warmUp;

  @Option(
      names = "--load",
      paramLabel = "TIME",
      description = "The measured load. Default: 5s, or 3s with --quick.")
  @Nullable Duration load;

  @Option(
      names = "--idle",
      paramLabel = "TIME",
      description = "The wait before memory is read again; 0 leaves it out. Default: 5s.")
  Duration idle = Duration.ofSeconds(5);

  @Option(
      names = "--connections",
      paramLabel = "N",
      description = "Each has one request outstanding. Default: ${DEFAULT-VALUE}.")
  int connections = 64;

  @Override
  public Integer call() throws IOException, InterruptedException, GeneralSecurityException {
    Plan plan = plan();
    int roundCount = Objects.requireNonNullElse(rounds, options.quick() ? 1 : 5);
    Require.between("--rounds", roundCount, 1, 1000);
    List<Contender> contenders = options.contenders();
    String webSocketSizes = options.patterns().label("proxy");
    Output output = options.output();

    List<Protocol> chosen = workloads.stream().distinct().toList();
    List<ServerRun> runs = new ArrayList<>();
    for (Protocol workload : chosen) {
      try (ServerTrial trial = new ServerTrial(options, workload)) {
        output.progress(workload + ": warming up the load generator");
        trial.rehearse(contenders.get(0), plan);
        for (int round = 1; round <= roundCount; round++) {
          for (int turn = 0; turn < contenders.size(); turn++) {
            Contender contender = contenders.get((round - 1 + turn) % contenders.size());
            ServerRun run = trial.run(contender, plan, round);
            runs.add(run);
            output.progress(progress(run, roundCount));
          }
        }
      }
    }
    report(output, chosen, runs, webSocketSizes);
    return 0;
  }

  private Plan plan() {
    boolean quick = options.quick();
    Plan plan =
        new Plan(
            Objects.requireNonNullElse(warmUp, Duration.ofSeconds(quick ? 4 : 10)),
            Objects.requireNonNullElse(load, Duration.ofSeconds(quick ? 3 : 5)),
            idle,
            connections);
    Require.positive("--load", plan.load());
    Require.between("--connections", connections, 1, 10_000);
    return plan;
  }

  private static String progress(ServerRun run, int roundCount) {
    return "%s, round %d of %d, %s: %s us of CPU a request"
        .formatted(
            run.workload(),
            run.round(),
            roundCount,
            run.allocator(),
            Table.number(run.cpuMicrosPerRequest()));
  }

  private void report(
      Output output, List<Protocol> chosen, List<ServerRun> runs, String webSocketSizes) {
    ServersReport report = new ServersReport(runs);
    List<Table> tables = new ArrayList<>();
    for (Protocol workload : chosen) {
      String sizes = workload == Protocol.WEBSOCKET ? ", sizes: " + webSocketSizes : "";
      tables.add(report.table(workload, workload.title() + sizes));
    }
    tables
        .get(tables.size() - 1)
        .note(
            """

            Medians, with the range over the rounds. CPU is the server's, without its JIT threads.
            Peak and idle are the growth of resident memory; held is the allocator's own count.""");
    output.tables("servers", tables.toArray(Table[]::new));
    output.json("servers", runs);
    output.chart(
        "servers-cpu",
        report.chart("Server CPU time", "microseconds a request", ServerRun::cpuMicrosPerRequest));
    if (!idle.isZero()) {
      output.chart(
          "servers-held",
          report.chart("Memory held after the load", "MiB", ServerRun::idleHeldMiB));
    }
  }
}
