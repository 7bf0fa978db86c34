package io.ebb.bench.measure.memory;

import com.google.gson.Gson;
import io.ebb.bench.measure.memory.ShapesChild.ShapeSettings;
import io.ebb.bench.measure.memory.ShapesChild.ShapedWave;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.report.BarChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.report.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code shapes} part. For each shape, all the JVMs are alive at once and take turns. */
@Command(
    name = "shapes",
    description = "The most resident memory under waves that change their loop or their sizes.")
public final class ShapesCommand implements Callable<Integer> {
  /** An allocator may take this many waves to learn that they come again. */
  private static final int LEARNING_WAVES = 2;

  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--shapes",
      paramLabel = "LIST",
      split = ",",
      description = "Of survivors, pairs, roving, sizes, turns, tiers and uploads. Default: all.")
  List<Shape> shapes = new ArrayList<>();

  @Option(
      names = "--period",
      paramLabel = "TIME",
      description = "From one wave's start to the next. Default: 3s.")
  Duration period = Duration.ofSeconds(3);

  @Option(
      names = "--burst",
      paramLabel = "MIB",
      description = "The size of a wave. Default: ${DEFAULT-VALUE}.")
  int burstMebibytes = 128;

  @Option(
      names = "--count",
      paramLabel = "N",
      description = "Waves of each shape. Default: 24, or 5 with --quick.")
  @Nullable Integer count;

  @Override
  public Integer call() throws InterruptedException {
    long bytes = (long) Require.between("--burst", burstMebibytes, 1, 1024) << 20;
    int waves = Objects.requireNonNullElse(count, options.quick() ? 5 : 24);
    Require.between("--count", waves, LEARNING_WAVES + 1, 10_000);
    Require.positive("--period", period);
    List<Contender> contenders = options.contenders();
    Output output = options.output();
    Map<String, Map<String, List<ShapedWave>>> results = new LinkedHashMap<>();
    for (Shape shape : shapes.isEmpty() ? List.of(Shape.values()) : shapes) {
      String name = shape.name().toLowerCase(Locale.ROOT);
      output.progress("[shapes] " + name);
      results.put(name, play(new ShapeSettings(shape, bytes), waves, contenders));
    }
    report(results, contenders, output);
    return 0;
  }

  private Map<String, List<ShapedWave>> play(
      ShapeSettings settings, int waves, List<Contender> contenders) throws InterruptedException {
    Map<String, List<ShapedWave>> results = new LinkedHashMap<>();
    List<ChildJvm> jvms = new ArrayList<>();
    try {
      for (Contender contender : contenders) {
        String json = new Gson().toJson(settings);
        jvms.add(ChildJvm.start(options, contender.withRoomToWaste(), ShapesChild.class, json));
        jvms.get(jvms.size() - 1).receive(Boolean.class);
      }
      long due = System.nanoTime();
      for (int turn = 0; turn < waves * jvms.size(); turn++) {
        TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
        int index = turn % jvms.size();
        jvms.get(index).send("wave");
        results
            .computeIfAbsent(contenders.get(index).label(), label -> new ArrayList<>())
            .add(jvms.get(index).receive(ShapedWave.class));
        due += period.toNanos() / jvms.size();
      }
      return results;
    } finally {
      jvms.forEach(ChildJvm::close);
    }
  }

  private static void report(
      Map<String, Map<String, List<ShapedWave>>> results, List<Contender> all, Output output) {
    List<String> labels = all.stream().map(Contender::label).toList();
    Table memory =
        new Table(
            "The most MiB resident a second after a crest (over peak live), and at any instant",
            Stream.concat(Stream.of("shape", "peak live"), labels.stream()).toList());
    Table times =
        new Table(
            "From wave %d: milliseconds for one (median and mean), and the loops' sleeps in all"
                .formatted(LEARNING_WAVES + 1),
            Stream.concat(Stream.of("shape"), labels.stream()).toList());
    BarChart chart = new BarChart("Waves that change their shape", "most resident / peak live");
    results.forEach(
        (shape, byAllocator) -> {
          // Every allocator gets the same sizes.
          List<ShapedWave> first = byAllocator.values().iterator().next();
          long live = first.stream().mapToLong(ShapedWave::liveBytes).max().orElseThrow();
          List<String> memoryRow = new ArrayList<>(List.of(shape, Table.mebibytes(live)));
          List<String> timeRow = new ArrayList<>(List.of(shape));
          byAllocator.forEach(
              (label, waves) -> {
                long most = waves.stream().mapToLong(ShapedWave::mostResident).max().orElseThrow();
                long settled = waves.get(waves.size() - 1).mostSettled();
                double ratio = (double) settled / live;
                memoryRow.add(
                    "%s (%s), %s"
                        .formatted(
                            Table.mebibytes(settled), Table.number(ratio), Table.mebibytes(most)));
                chart.add(shape, label, ratio);
                timeRow.add(timesOf(waves.subList(LEARNING_WAVES, waves.size())));
              });
          memory.row(memoryRow);
          times.row(timeRow);
        });
    output.tables("shapes", memory, times);
    output.json("shapes", results);
    output.chart("shapes", chart);
  }

  private static String timesOf(List<ShapedWave> waves) {
    return "%s, %s, %d"
        .formatted(
            Table.number(Stats.median(waves.stream().map(ShapedWave::millis).toList())),
            Table.number(waves.stream().mapToDouble(ShapedWave::millis).average().orElseThrow()),
            waves.stream().mapToLong(ShapedWave::sleeps).sum());
  }
}
