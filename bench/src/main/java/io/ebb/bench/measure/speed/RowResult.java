package io.ebb.bench.measure.speed;

import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.report.Stats;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The forks of one row, for each contender in the order of the rounds. */
final class RowResult {
  private final Row row;
  private final List<Contender> contenders;
  private final Map<Contender, List<Fork>> forks = new LinkedHashMap<>();

  RowResult(Row row, List<Contender> contenders) {
    this.row = row;
    this.contenders = contenders;
  }

  Row row() {
    return row;
  }

  void add(Contender contender, Fork fork) {
    forks.computeIfAbsent(contender, key -> new ArrayList<>()).add(fork);
  }

  List<Fork> forks(Contender contender) {
    return forks.getOrDefault(contender, List.of());
  }

  double nanos(Contender contender) {
    return Stats.median(forks(contender).stream().map(Fork::nanos).toList());
  }

  double garbage(Contender contender) {
    return Stats.median(forks(contender).stream().map(Fork::garbage).toList());
  }

  /** Whether most forks had reached a steady speed. */
  boolean isSettled(Contender contender) {
    return 2 * forks(contender).stream().filter(Fork::isSettled).count() >= forks(contender).size();
  }

  /**
   * Returns the ratios by title: each allocator against the better of Netty's two, and the first
   * against each further one.
   */
  Map<String, Ratio> ratios() {
    Map<String, Ratio> ratios = new LinkedHashMap<>();
    List<Contender> others = contenders.stream().filter(each -> !each.isPeer()).toList();
    contenders.stream()
        .filter(Contender::isPeer)
        .min(Comparator.comparingDouble(this::nanos))
        .ifPresent(
            peer -> others.forEach(c -> ratios.put(c.label() + " vs better peer", ratio(c, peer))));
    for (int i = 1; i < others.size(); i++) {
      Contender first = others.get(0);
      ratios.put(first.label() + " vs " + others.get(i).label(), ratio(first, others.get(i)));
    }
    return ratios;
  }

  private Ratio ratio(Contender subject, Contender other) {
    return Ratio.of(forks(subject), forks(other));
  }
}
