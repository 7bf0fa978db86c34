package io.ebb.bench.measure.bitmap;

import com.google.gson.Gson;
import io.ebb.bench.measure.bitmap.BitmapChild.BitmapCase;
import io.ebb.bench.measure.bitmap.BitmapChild.BitmapResult;
import io.ebb.bench.measure.bitmap.BitmapChild.BitmapSettings;
import io.ebb.bench.measure.bitmap.BitmapChild.Millis;
import io.ebb.bench.measure.bitmap.BitmapChild.Order;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.report.BarChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code bitmap} part. It runs in the JVM of the first Ebb among the allocators. */
@Command(name = "bitmap", description = "Allocate and free on Ebb's bitmap chunks alone.")
public final class BitmapCommand implements Runnable {
  @Mixin BenchOptions options = new BenchOptions();

  @Option(
      names = "--objects",
      paramLabel = "N",
      description = "Also run with a tenth of these. Default: 1000000, or 200000 with --quick.")
  @Nullable Integer objects;

  @Option(names = "--repeats", paramLabel = "N", description = "Runs for each median. Default: 3.")
  int repeats = 3;

  @Override
  public void run() {
    int count = Objects.requireNonNullElse(objects, options.quick() ? 200_000 : 1_000_000);
    BitmapSettings settings =
        new BitmapSettings(
            Require.between("--objects", count, 10, 2_000_000),
            Require.between("--repeats", repeats, 1, 100));
    Contender ebb =
        options.contenders().stream()
            .filter(Contender::isEbb)
            .findFirst()
            .orElseGet(() -> Contender.parse("ebb"));
    Output output = options.output();
    List<BitmapResult> results = new ArrayList<>();
    try (var child = ChildJvm.start(options, ebb, BitmapChild.class, new Gson().toJson(settings))) {
      for (BitmapCase each : BitmapChild.CASES) {
        results.add(child.receive(BitmapResult.class));
        output.progress(
            "[bitmap %d/%d] %s".formatted(results.size(), BitmapChild.CASES.size(), title(each)));
      }
    }
    report(settings, results, output);
  }

  private static void report(BitmapSettings settings, List<BitmapResult> results, Output output) {
    String objects = Table.number(settings.objects(), 0) + " objects";
    Table table =
        new Table(
            "CPU milliseconds to allocate " + objects + ", and to free them in each order",
            "case",
            "allocate",
            "forward",
            "every other",
            "reverse",
            "slowest/fastest",
            "10x allocate",
            "10x free");
    BarChart chart = new BarChart("Freeing " + objects + " in three orders", "milliseconds");
    for (BitmapResult result : results) {
      Millis all = result.all();
      List<String> cells =
          new ArrayList<>(List.of(title(result.of()), Table.number(all.allocate())));
      for (Order order : Order.values()) {
        double millis = all.free().getOrDefault(order, Double.NaN);
        cells.add(Table.number(millis));
        chart.add(
            title(result.of()), order.name().toLowerCase(Locale.ROOT).replace('_', ' '), millis);
      }
      cells.add(Table.number(all.slowestFree() / all.fastestFree()));
      cells.add(Table.number(all.allocate() / result.tenth().allocate()));
      cells.add(Table.number(all.slowestFree() / result.tenth().slowestFree()));
      table.row(cells);
    }
    table.note("10x is this time over the time for a tenth of the objects, in the slowest order.");
    output.tables("bitmap", table);
    output.json("bitmap", Map.of("settings", settings, "cases", results));
    output.chart("bitmap", chart);
  }

  private static String title(BitmapCase each) {
    return each.bytes()
        + " B"
        + (each.alignment() > Areas.UNIT_BYTES ? " aligned to " + each.alignment() : "")
        + (each.halfFilled() ? ", half-filled" : ", empty");
  }
}
