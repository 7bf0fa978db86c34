package io.ebb.bench;

import io.ebb.bench.support.harness.BenchOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Runs each part in turn with the same options. A part that fails doesn't stop the others. */
@Command(name = "all", description = "Run every part of the benchmark.")
final class AllCommand implements Callable<Integer> {
  /** Each of these accepts {@link BenchOptions}. */
  private static final List<String> PARTS =
      List.of(
          "speed",
          "footprint",
          "fragmentation",
          "waves",
          "shapes",
          "latency",
          "bitmap",
          "scale",
          "servers",
          "sockets");

  @Mixin BenchOptions options = new BenchOptions();

  @SuppressWarnings("NullAway.Init")
  @Spec
  CommandSpec spec;

  @Override
  public Integer call() {
    // Fail on a bad option once, not once for each part.
    options.contenders();
    int status = 0;
    for (String part : PARTS) {
      List<String> args =
          new ArrayList<>(spec.root().commandLine().getParseResult().expandedArgs());
      args.set(args.indexOf(spec.name()), part);
      int partStatus =
          Main.commandLine()
              .setOut(spec.commandLine().getOut())
              .setErr(spec.commandLine().getErr())
              .execute(args.toArray(String[]::new));
      status = Math.max(status, partStatus);
    }
    return status;
  }
}
