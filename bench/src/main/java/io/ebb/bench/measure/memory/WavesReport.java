package io.ebb.bench.measure.memory;

import io.ebb.bench.measure.memory.WavesChild.Wave;
import io.ebb.bench.measure.memory.WavesChild.WavesSettings;
import io.ebb.bench.measure.memory.WavesJvm.IdleReading;
import io.ebb.bench.measure.memory.WavesJvm.WavesResult;
import io.ebb.bench.support.report.LineChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.report.Table;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Writes what the waves showed: each burst's time, and the memory after the last. */
final class WavesReport {
  /** An allocator may take this many bursts to learn that they come again. */
  private static final int LEARNING_BURSTS = 2;

  private static final List<Integer> IDLE_SECONDS = List.of(1, 5, 15, 30, 60, 120, 180, 300, 600);

  private final String title;
  private final List<WavesResult> results;
  private final boolean ranLate;

  WavesReport(String title, List<WavesResult> results, boolean ranLate) {
    this.title = title;
    this.results = results;
    this.ranLate = ranLate;
  }

  void write(Output output, WavesSettings settings) {
    output.tables("waves", bursts(), idle());
    output.json("waves", Map.of("settings", settings, "allocators", results));
    LineChart times = new LineChart(title, "burst", "milliseconds for the burst");
    LineChart memory = new LineChart("After " + title, "seconds", "resident growth, MiB");
    for (WavesResult result : results) {
      for (int i = 0; i < result.waves().size(); i++) {
        times.add(result.allocator(), i + 1, result.waves().get(i).millis());
      }
      result
          .idle()
          .forEach(at -> memory.add(result.allocator(), at.seconds(), at.bytes() / 1048576.0));
    }
    output.chart("waves", times);
    output.chart("waves-idle", memory);
  }

  private Table bursts() {
    Table table =
        new Table(
            title + ": milliseconds (MiB kept from before)", line("burst", WavesResult::allocator));
    int count = results.get(0).waves().size();
    for (int i = 0; i < count; i++) {
      int index = i;
      table.row(line(Integer.toString(i + 1), result -> cell(result.waves().get(index))));
    }
    if (count > LEARNING_BURSTS) {
      String label = "median from burst " + (LEARNING_BURSTS + 1);
      table.row(line(label, result -> Table.number(steadyMillis(result))));
      double best = results.stream().mapToDouble(WavesReport::steadyMillis).min().orElseThrow();
      table.row(line("over the fastest", result -> Table.number(steadyMillis(result) / best)));
    }
    if (ranLate) {
      table.note(
          "A burst outlasted its share of the period, so others came late. Use a longer --period.");
    }
    return table;
  }

  private Table idle() {
    Table table =
        new Table(
            "Resident growth in MiB after the last burst", line("time", WavesResult::allocator));
    double end =
        results.stream().mapToDouble(result -> last(result.idle()).seconds()).min().orElseThrow();
    table.row(line("at its peak", result -> Table.mebibytes(last(result.waves()).peak())));
    for (int seconds : IDLE_SECONDS) {
      if (seconds + 1 < end) {
        table.row(line(seconds + " s", result -> Table.mebibytes(bytesAt(result, seconds))));
      }
    }
    table.row(
        line(Table.number(end, 0) + " s", result -> Table.mebibytes(last(result.idle()).bytes())));
    return table;
  }

  private static String cell(Wave wave) {
    return "%s (%s)".formatted(Table.number(wave.millis()), Table.mebibytes(wave.before()));
  }

  private static double steadyMillis(WavesResult result) {
    return Stats.median(result.waves().stream().skip(LEARNING_BURSTS).map(Wave::millis).toList());
  }

  private static long bytesAt(WavesResult result, int seconds) {
    Stream<IdleReading> later = result.idle().stream().filter(at -> at.seconds() >= seconds);
    return later.findFirst().orElseThrow().bytes();
  }

  private static <T> T last(List<T> list) {
    return list.get(list.size() - 1);
  }

  private List<String> line(String label, Function<WavesResult, String> cell) {
    return Stream.concat(Stream.of(label), results.stream().map(cell)).toList();
  }
}
