package io.ebb.bench.demo.burst;

import io.ebb.bench.demo.burst.DemoRun.DemoResult;
import io.ebb.bench.demo.burst.DemoRun.DemoSample;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.loopback.ServerProcess;
import io.ebb.bench.support.report.LineChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import io.ebb.bench.support.sizes.SizePattern;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Sends the same burst to the same server on each allocator, and shows what memory stays. */
@Command(
    name = "demo",
    description =
        "Watch a real server's memory through a burst, on each allocator. Takes a minute.")
public final class DemoCommand implements Callable<Integer> {
  private static final double MIB = 1 << 20;

  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--burst",
      paramLabel = "MIB",
      description = "What the server has to hold. Default: ${DEFAULT-VALUE}.")
  int burstMiB = 512;

  @Option(
      names = "--clients",
      paramLabel = "N",
      description = "Connections that share the burst. Default: ${DEFAULT-VALUE}.")
  int clients = 400;

  @Option(
      names = "--stay",
      paramLabel = "N",
      description = "Clients that stay, with their messages held. Default: ${DEFAULT-VALUE}.")
  int staying = 4;

  @Option(
      names = "--idle",
      paramLabel = "TIME",
      description = "How long to watch after the others have left. Default: 6s.")
  Duration idle = Duration.ofSeconds(6);

  @Override
  public Integer call() throws InterruptedException {
    Require.between("--burst", burstMiB, 1, 8192);
    Require.between("--clients", clients, 1, 10_000);
    Require.between("--stay", staying, 0, clients);
    Duration beat = Duration.ofMillis(options.quick() ? 200 : 1000);
    Story story = new Story(clients, staying, (long) burstMiB << 20, beat, idle);
    List<Contender> contenders = options.contenders();
    SizePattern sizes = options.patterns().get("proxy");
    Output output = options.output();

    output.print(
        """
        %d clients send a Netty server %d MiB of messages to hold. All but %d then
        collect theirs and leave. The charts show the server's resident memory."""
            .formatted(clients, burstMiB, staying));
    AreaChart chart = new AreaChart(story, "UTF-8".equals(System.getProperty("native.encoding")));
    Map<String, DemoResult> results = new LinkedHashMap<>();
    for (Contender contender : contenders) {
      String label = contender.label();
      Screen screen = new Screen(output, Ansi.AUTO.enabled(), chart, label, results.size());
      DemoResult result = play(story, contender, sizes, screen);
      screen.finish(result);
      results.put(label, result);
    }
    output.tables("demo", table(results));
    output.chart("demo", svg(results));
    return 0;
  }

  private DemoResult play(Story story, Contender contender, SizePattern sizes, Screen screen)
      throws InterruptedException {
    try (ServerProcess server = start(contender);
        Crowd crowd = new Crowd(sizes)) {
      try {
        return new DemoRun(story, server, crowd, screen::update).play();
      } catch (BenchException e) {
        // If the server died, its own account says more.
        server.status(Long.class);
        throw new BenchException(contender.label() + ": " + e.getMessage(), e);
      }
    }
  }

  private ServerProcess start(Contender contender) {
    return new ServerProcess(options, contender.withFlags(DemoServer.JVM_FLAGS), DemoServer.class);
  }

  private static Table table(Map<String, DemoResult> results) {
    Table table =
        new Table(
            "The server's resident memory, in MiB",
            "allocator",
            "before",
            "peak",
            "after idle",
            "kept");
    results.forEach(
        (label, result) ->
            table.row(
                label,
                Table.number(result.residentBefore() / MIB, 0),
                Table.number(result.residentPeak() / MIB, 0),
                Table.number(result.residentAfter() / MIB, 0),
                Table.number((result.residentAfter() - result.residentBefore()) / MIB, 0)));
    List<DemoSample> samples = results.values().iterator().next().samples();
    long checked = results.values().stream().mapToLong(DemoResult::checkedBytes).sum();
    table.note(
        "Kept is the growth since before the burst. The messages still held are %s MiB."
            .formatted(Table.mebibytes(samples.get(samples.size() - 1).messageBytes())));
    table.note("All %s MiB that came back were right.".formatted(Table.number(checked / MIB, 0)));
    if (results.values().stream().anyMatch(DemoResult::ranLate)) {
      table.note("The machine couldn't keep the pace, so the servers' times don't line up.");
    }
    return table;
  }

  private LineChart svg(Map<String, DemoResult> results) {
    LineChart chart =
        new LineChart(
            "A server holds %d MiB for %d clients, and all but %d leave"
                .formatted(burstMiB, clients, staying),
            "seconds",
            "resident memory of the server, MiB");
    results.forEach(
        (label, result) ->
            result.samples().forEach(s -> chart.add(label, s.seconds(), s.residentBytes() / MIB)));
    for (DemoSample sample : results.values().iterator().next().samples()) {
      chart.add("the messages themselves", sample.seconds(), sample.messageBytes() / MIB);
    }
    return chart;
  }
}
