package io.ebb.bench;

import io.ebb.bench.demo.burst.DemoCommand;
import io.ebb.bench.demo.leaks.LeakDemoCommand;
import io.ebb.bench.demo.soak.SoakCommand;
import io.ebb.bench.measure.bitmap.BitmapCommand;
import io.ebb.bench.measure.latency.LatencyCommand;
import io.ebb.bench.measure.memory.FootprintCommand;
import io.ebb.bench.measure.memory.FragmentationCommand;
import io.ebb.bench.measure.memory.ShapesCommand;
import io.ebb.bench.measure.memory.WavesCommand;
import io.ebb.bench.measure.methods.MethodsCommand;
import io.ebb.bench.measure.scale.ScaleCommand;
import io.ebb.bench.measure.servers.ServersCommand;
import io.ebb.bench.measure.sockets.SocketsCommand;
import io.ebb.bench.measure.speed.SpeedCommand;
import io.ebb.bench.measure.traffic.TrafficCommand;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.input.DurationConverter;
import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code ebb-bench.jar}. */
@Command(
    name = "ebb-bench",
    description = "Measures Ebb beside Netty's allocators, each in a JVM of its own.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      SpeedCommand.class,
      MethodsCommand.class,
      FootprintCommand.class,
      FragmentationCommand.class,
      WavesCommand.class,
      ShapesCommand.class,
      LatencyCommand.class,
      BitmapCommand.class,
      ScaleCommand.class,
      TrafficCommand.class,
      ServersCommand.class,
      SocketsCommand.class,
      AllCommand.class,
      DemoCommand.class,
      SoakCommand.class,
      LeakDemoCommand.class,
    })
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private Main() {}

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  /** Returns the command, ready to execute. */
  public static CommandLine commandLine() {
    return new CommandLine(new Main())
        .registerConverter(Duration.class, new DurationConverter())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpWidth(100)
        .setExecutionExceptionHandler(Main::explain);
  }

  private static int explain(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (!(failure instanceof BenchException)) {
      throw failure;
    }
    command.getErr().println("error: " + failure.getMessage());
    command.getErr().flush();
    return CommandLine.ExitCode.SOFTWARE;
  }
}
