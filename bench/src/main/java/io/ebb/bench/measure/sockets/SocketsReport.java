package io.ebb.bench.measure.sockets;

import io.ebb.bench.measure.sockets.SocketRound.Figures;
import io.ebb.bench.measure.speed.Ratio;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.report.BarChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.report.Table;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Writes the socket rows: each figure as the median over the rounds. */
final class SocketsReport {
  record Run(String row, String allocator, Figures figures) {}

  private final List<Contender> contenders;
  private final List<Contender> peers;
  private final Map<SocketRow, List<Map<Contender, Figures>>> rounds = new LinkedHashMap<>();
  private final List<Run> runs = new ArrayList<>();

  SocketsReport(List<Contender> contenders) {
    this.contenders = contenders;
    this.peers = contenders.stream().filter(Contender::isPeer).toList();
  }

  void add(SocketRow row, Map<Contender, Figures> round) {
    rounds.computeIfAbsent(row, key -> new ArrayList<>()).add(round);
    round.forEach((each, figures) -> runs.add(new Run(row.toString(), each.label(), figures)));
  }

  String inOneLine(Map<Contender, Figures> round) {
    return contenders.stream()
        .map(each -> each.label() + " " + time(List.of(round), each))
        .collect(Collectors.joining(", ", "", " us"));
  }

  void write(Output output) {
    Table table =
        new Table(
            "The server's use for each message",
            "row",
            "allocator",
            "CPU time, us",
            "page faults",
            "peak resident growth, MiB",
            "vs better peer");
    BarChart chart =
        new BarChart("Socket rows: longer is faster", "the least CPU time over its own");
    rounds.forEach(
        (row, all) -> {
          double least =
              contenders.stream()
                  .mapToDouble(each -> median(all, each, Figures::cpuMicros))
                  .min()
                  .orElseThrow();
          for (Contender each : contenders) {
            table.row(
                row.toString(),
                each.label(),
                time(all, each),
                Table.number(median(all, each, Figures::pageFaults)),
                Table.mebibytes((long) median(all, each, Figures::peakResidentGrowth)),
                lead(all, each).toString());
            chart.add(row.toString(), each.label(), least / median(all, each, Figures::cpuMicros));
          }
        });
    for (Contender each : contenders) {
      Ratio mean =
          Ratio.geometricMean(rounds.values().stream().map(all -> lead(all, each)).toList());
      if (!Double.isNaN(mean.value())) {
        table.row("geometric mean", each.label(), "", "", "", mean.toString());
      }
    }
    if (!runs.stream().allMatch(run -> run.figures.warm())) {
      table.note("~ The compiler was still busy. Its own time is left out.");
    }
    output.tables("sockets", table);
    output.json("sockets", runs);
    output.chart("sockets", chart);
  }

  private static String time(List<Map<Contender, Figures>> all, Contender contender) {
    boolean warm = median(all, contender, figures -> figures.warm() ? 1 : 0) > 0;
    return (warm ? "" : "~") + Table.number(median(all, contender, Figures::cpuMicros));
  }

  /** The better peer's CPU time over a contender's, round by round. */
  private Ratio lead(List<Map<Contender, Figures>> all, Contender contender) {
    return peers.stream()
        .filter(peer -> !contender.isPeer())
        .map(
            peer ->
                Ratio.ofRounds(
                    all.stream()
                        .map(
                            round -> of(round, peer).cpuMicros() / of(round, contender).cpuMicros())
                        .toList()))
        .min(Comparator.comparingDouble(Ratio::value))
        .orElse(Ratio.NONE);
  }

  private static double median(
      List<Map<Contender, Figures>> all, Contender contender, ToDoubleFunction<Figures> figure) {
    return Stats.median(
        all.stream().map(round -> figure.applyAsDouble(of(round, contender))).toList());
  }

  private static Figures of(Map<Contender, Figures> round, Contender contender) {
    return Objects.requireNonNull(round.get(contender));
  }
}
