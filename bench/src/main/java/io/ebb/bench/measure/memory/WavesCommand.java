package io.ebb.bench.measure.memory;

import io.ebb.bench.measure.memory.WavesChild.Wave;
import io.ebb.bench.measure.memory.WavesChild.WavesSettings;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The {@code waves} part. All the JVMs are alive at once, and their bursts are spread over each
 * period, so the run takes no longer for more allocators, and the machine's drift hits them alike.
 */
@Command(
    name = "waves",
    description = "The time of bursts that come again and again, and the memory after they stop.")
public final class WavesCommand implements Callable<Integer> {
  private static final long WATCH_NANOS = 100_000_000;

  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--period",
      paramLabel = "TIME",
      description = "From one burst's start to the next. Default: 4s.")
  Duration period = Duration.ofSeconds(4);

  @Option(
      names = {"--burst", "--size"},
      paramLabel = "MIB",
      description = "Live bytes at each peak. Default: ${DEFAULT-VALUE}.")
  int burstMebibytes = 128;

  @Option(
      names = "--count",
      paramLabel = "N",
      description = "Bursts. Default: 10, or 5 with --quick.")
  @Nullable Integer count;

  @Option(names = "--pattern", paramLabel = "NAME", description = "Sizes. Default: gateway.")
  String pattern = "gateway";

  @Option(
      names = "--loops",
      paramLabel = "N",
      description = "Event loops that share a burst. Default: 1.")
  int loops = 1;

  @Option(
      names = "--idle",
      paramLabel = "TIME",
      description =
          "How long to watch memory after the last burst. Default: 3m, or 5s with --quick.")
  @Nullable Duration idle;

  private final List<WavesJvm> jvms = new ArrayList<>();
  private boolean ranLate;

  @Override
  public Integer call() throws InterruptedException {
    WavesSettings settings =
        new WavesSettings(
            pattern,
            (long) Require.between("--burst", burstMebibytes, 1, 4096) << 20,
            Require.between("--loops", loops, 1, 64));
    int bursts =
        Require.between(
            "--count", Objects.requireNonNullElse(count, options.quick() ? 5 : 10), 1, 10_000);
    Require.positive("--period", period);
    Duration watched =
        Objects.requireNonNullElse(idle, Duration.ofSeconds(options.quick() ? 5 : 180));
    String title =
        "%d MiB of %s buffers every %s s"
            .formatted(
                burstMebibytes,
                options.patterns().label(pattern),
                Table.number(period.toMillis() / 1e3, 1));
    List<Contender> contenders = options.contenders();
    Output output = options.output();
    try {
      contenders.forEach(contender -> jvms.add(new WavesJvm(options, contender, settings)));
      play(bursts, watched, output);
    } finally {
      jvms.forEach(WavesJvm::close);
    }
    new WavesReport(title, jvms.stream().map(WavesJvm::result).toList(), ranLate)
        .write(output, settings);
    return 0;
  }

  private void play(int bursts, Duration watched, Output output) throws InterruptedException {
    long slot = period.toNanos() / jvms.size();
    long due = System.nanoTime();
    for (int burst = 1; burst <= bursts; burst++) {
      for (int i = 0; i < jvms.size(); i++) {
        // Those that have had their last burst are watched while the others wait for theirs.
        watchUntil(due, jvms.subList(0, burst == bursts ? i : 0), watched);
        Wave wave = jvms.get(i).burst();
        output.progress(
            "[waves %d/%d] %s: %s ms, with %s MiB kept from before"
                .formatted(
                    burst,
                    bursts,
                    jvms.get(i).result().allocator(),
                    Table.number(wave.millis()),
                    Table.mebibytes(wave.before())));
        due += slot;
        ranLate |= System.nanoTime() - due > 0;
      }
    }
    while (!jvms.stream().allMatch(jvm -> jvm.hasIdled(watched))) {
      watchUntil(System.nanoTime() + WATCH_NANOS, jvms, watched);
    }
  }

  private static void watchUntil(long due, List<WavesJvm> idlers, Duration watched)
      throws InterruptedException {
    for (long left = due - System.nanoTime(); left > 0; left = due - System.nanoTime()) {
      idlers.forEach(jvm -> jvm.watch(watched));
      TimeUnit.NANOSECONDS.sleep(Math.min(left, WATCH_NANOS));
    }
  }
}
