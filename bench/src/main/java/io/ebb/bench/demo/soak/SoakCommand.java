package io.ebb.bench.demo.soak;

import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.loopback.ServerProcess;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.sizes.SizePattern;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Soaks one server that runs on Ebb. */
@Command(
    name = "soak",
    description = {
      "Keep a server on Ebb under a load that swells and ebbs, and check every byte.",
      "Exits with 1 on a wrong byte, a live buffer at the end, or memory that doesn't come back.",
      "Here --allocators takes one variant of ebb, and the default is plain ebb."
    })
public final class SoakCommand implements Callable<Integer> {
  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "How long the load lasts. Default: 2m, or 20s with --quick.")
  @Nullable Duration duration;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description =
          "The most requests a second; a request counts again for each 16 KiB. Default: no cap.")
  int rate = Integer.MAX_VALUE;

  @Option(
      names = "--peak",
      paramLabel = "MIB",
      description = "The messages that the server holds at high tide. Default: ${DEFAULT-VALUE}.")
  int peakMiB = 192;

  @Option(
      names = "--tide",
      paramLabel = "TIME",
      description = "From one low tide to the next. Default: 1m, or the duration if shorter.")
  Duration tide = Duration.ofMinutes(1);

  @Option(names = "--connections", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  int connections = 64;

  @Option(
      names = "--settle",
      paramLabel = "TIME",
      description = "The longest that memory may take to come back. Default: 3m.")
  Duration settle = Duration.ofMinutes(3); // Ebb takes the tides for waves, and waits for the next.

  @Option(
      names = "--slack",
      paramLabel = "MIB",
      description = "Resident growth put down to the JVM itself. Default: ${DEFAULT-VALUE}.")
  int slackMiB = 32;

  @Option(names = "--seed", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  long seed = 1;

  @Option(
      names = "--plant",
      paramLabel = "BUG",
      description = "Plant a bug in the server, to see the soak fail: wrong_byte or leak.")
  Fault fault = Fault.NONE;

  @SuppressWarnings("NullAway.Init")
  @Spec
  CommandSpec spec;

  @Override
  public Integer call() throws InterruptedException {
    Duration length =
        Objects.requireNonNullElse(duration, Duration.ofSeconds(options.quick() ? 20 : 120));
    Require.positive("--duration", length);
    Require.positive("--tide", tide);
    Require.between("--rate", rate, 1, Integer.MAX_VALUE);
    Require.between("--peak", peakMiB, 1, 65_536);
    Require.between("--connections", connections, 1, 10_000);
    Require.between("--slack", slackMiB, 0, 65_536);
    Duration period = tide.compareTo(length) < 0 ? tide : length;
    var shape = new TidalLoad.Shape(connections, (long) peakMiB << 20, period, rate, seed);
    var terms = new SoakRun.Terms(length, settle, (long) slackMiB << 20);
    Contender ebb = contender();
    SizePattern traffic = options.patterns().get("proxy");
    Output output = options.output();

    try (ServerProcess server = new ServerProcess(options, ebb, SoakServer.class, fault.name());
        TidalLoad load = new TidalLoad(server.port(), shape, traffic)) {
      SoakRun run = new SoakRun(server, load, terms, output);
      run.run();
      output.tables("soak", run.table(ebb.label()));
      output.chart("soak", run.chart());
      return run.passed() ? 0 : 1;
    }
  }

  private Contender contender() {
    boolean named = spec.commandLine().getParseResult().hasMatchedOption("--allocators");
    List<Contender> contenders = named ? options.contenders() : Contender.parseAll("ebb");
    Contender ebb = contenders.get(0);
    if (contenders.size() > 1 || !ebb.isEbb()) {
      throw new BenchException(
          "the soak judges one server by Ebb's own counts. Give --allocators one variant of ebb,"
              + " such as ebb[io.ebb.guard=sampled].");
    }
    for (String flag : SoakServer.JVM_FLAGS) {
      ebb = ebb.variant(ebb.label(), flag);
    }
    return ebb;
  }
}
