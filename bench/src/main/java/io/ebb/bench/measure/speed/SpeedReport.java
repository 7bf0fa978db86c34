package io.ebb.bench.measure.speed;

import io.ebb.bench.measure.speed.Row.Trait;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.report.BarChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Writes the speed results: times, garbage, ratios and their geometric means. */
final class SpeedReport {
  record Figures(double nanosPerOp, double garbageBytesPerOp, List<Fork> forks) {}

  record RowJson(
      String name, String title, Map<String, Figures> allocators, Map<String, Ratio> ratios) {}

  record Json(List<RowJson> rows, Map<String, Map<String, Ratio>> means, List<String> notes) {}

  private final List<Contender> contenders;
  private final List<RowResult> results;
  private final List<String> notes;

  /** Takes at least one result. */
  SpeedReport(List<Contender> contenders, List<RowResult> results, List<String> notes) {
    this.contenders = contenders;
    this.results = results;
    this.notes = notes;
  }

  void write(Output output, String name) {
    List<Table> tables = new ArrayList<>(List.of(times()));
    if (!results.get(0).ratios().isEmpty()) {
      tables.add(ratios());
    }
    contenders.stream().filter(Contender::isFloor).forEach(floor -> tables.add(above(floor)));
    output.tables(name, tables.toArray(Table[]::new));
    output.json(name, new Json(results.stream().map(this::json).toList(), means(), notes));
    output.chart(name, chart());
  }

  private Table times() {
    Table table =
        new Table(
            "Nanoseconds per operation (bytes of garbage per operation)",
            line("row", contenders.stream().map(Contender::label)));
    for (RowResult result : results) {
      table.row(line(result.row().title(), contenders.stream().map(each -> time(result, each))));
    }
    if (results.stream().anyMatch(r -> !contenders.stream().allMatch(r::isSettled))) {
      table.note(
          "~ The compiler was still busy, or the speed moved by over 20% while it was measured.");
    }
    notes.forEach(table::note);
    return table;
  }

  private static String time(RowResult result, Contender contender) {
    String garbage = " (%s B)".formatted(Table.number(result.garbage(contender), 0));
    return result.time(contender) + (result.forks(contender).isEmpty() ? "" : garbage);
  }

  private Table above(Contender floor) {
    List<Contender> real = contenders.stream().filter(each -> !each.isFloor()).toList();
    Table table =
        new Table(
            "Nanoseconds above " + floor.label(), line("row", real.stream().map(Contender::label)));
    for (RowResult result : results) {
      table.row(
          line(
              result.row().title(),
              real.stream().map(each -> Table.number(result.nanosAbove(floor, each), 1))));
    }
    return table;
  }

  private Table ratios() {
    Table table =
        new Table(
            "Times as fast (lowest-highest)",
            line("row", results.get(0).ratios().keySet().stream()));
    for (RowResult result : results) {
      table.row(line(result.row().title(), result.ratios().values().stream()));
    }
    means().forEach((title, ratios) -> table.row(line(title, ratios.values().stream())));
    return table;
  }

  private Map<String, Map<String, Ratio>> means() {
    Map<String, Map<String, Ratio>> means = new LinkedHashMap<>();
    addMeans(means, "standard", Trait.STANDARD);
    addMeans(means, "small-churn", Trait.SMALL_CHURN);
    addMeans(means, "server", Trait.SERVER);
    addMeans(means, "added churn", Trait.ADDED);
    return means;
  }

  private void addMeans(Map<String, Map<String, Ratio>> means, String kind, Trait trait) {
    List<RowResult> rows = results.stream().filter(result -> result.row().is(trait)).toList();
    if (rows.size() > 1) {
      String title = "geometric mean, " + rows.size() + " " + kind + " rows";
      means.put(title, mean(rows, Ratio::geometricMean));
      if (trait != Trait.SMALL_CHURN) {
        means.put(kind + ", without the best row", mean(rows, Ratio::meanWithoutBest));
        List<RowResult> totals = rows.stream().map(RowResult::inTotal).toList();
        means.put(kind + ", by total time", mean(totals, Ratio::geometricMean));
      }
    }
  }

  private static Map<String, Ratio> mean(List<RowResult> rows, Function<List<Ratio>, Ratio> how) {
    Map<String, Ratio> mean = new LinkedHashMap<>();
    for (String title : rows.get(0).ratios().keySet()) {
      mean.put(title, how.apply(rows.stream().map(row -> row.ratios().get(title)).toList()));
    }
    return mean;
  }

  private BarChart chart() {
    boolean hasPeer = contenders.stream().anyMatch(Contender::isPeer);
    BarChart chart =
        new BarChart(
            "Speed: longer is faster",
            "times as fast as " + (hasPeer ? "the better peer" : contenders.get(0).label()));
    for (RowResult result : results) {
      double reference =
          contenders.stream()
              .filter(Contender::isPeer)
              .mapToDouble(result::nanos)
              .min()
              .orElse(result.nanos(contenders.get(0)));
      for (Contender each : contenders) {
        // The table's figure where there is one, so that the two agree.
        Ratio ratio = result.ratios().get(each.label() + " vs better peer");
        double value = ratio == null ? reference / result.nanos(each) : ratio.value();
        chart.add(result.row().title(), each.label(), value);
      }
    }
    return chart;
  }

  private RowJson json(RowResult result) {
    Map<String, Figures> figures = new LinkedHashMap<>();
    for (Contender each : contenders) {
      figures.put(
          each.label(), new Figures(result.nanos(each), result.garbage(each), result.forks(each)));
    }
    return new RowJson(result.row().name(), result.row().title(), figures, result.ratios());
  }

  private static List<String> line(String first, Stream<?> rest) {
    List<String> cells = new ArrayList<>(List.of(first));
    rest.forEach(cell -> cells.add(cell.toString()));
    return cells;
  }
}
