package io.ebb.bench.measure.speed;

import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.report.Table;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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

  /** The nanoseconds by which a contender is slower than a floor, from their ratio turn by turn. */
  double nanosAbove(Contender floor, Contender contender) {
    return nanos(contender) * (1 - ratio(contender, floor).value());
  }

  /** Whether most forks had reached a steady speed. */
  boolean isSettled(Contender contender) {
    return 2 * forks(contender).stream().filter(Fork::isSettled).count() >= forks(contender).size();
  }

  /** Returns this result with each fork as one long turn. */
  RowResult inTotal() {
    RowResult total = new RowResult(row, contenders);
    forks.forEach((contender, all) -> all.forEach(fork -> total.add(contender, fork.inTotal())));
    return total;
  }

  /**
   * Returns the ratios by title: each allocator against the better of Netty's two, and the first
   * against each further one, and against the best of the peers and the guests.
   */
  Map<String, Ratio> ratios() {
    Map<String, Ratio> ratios = new LinkedHashMap<>();
    List<Contender> peers = peers();
    List<Contender> others = contenders.stream().filter(each -> !peers.contains(each)).toList();
    if (!peers.isEmpty()) {
      others.forEach(each -> ratios.put(each.label() + " vs better peer", lowest(each, peers)));
    }
    if (others.size() > 1) {
      Contender first = others.get(0);
      List<Contender> rest = others.subList(1, others.size());
      rest.forEach(each -> ratios.put(first.label() + " vs " + each.label(), ratio(first, each)));
      // A guest that can't run a row sits it out.
      List<Contender> guests = rest.stream().filter(Contender::isGuest).toList();
      if (!peers.isEmpty() && !guests.isEmpty()) {
        Stream<Contender> ran = guests.stream().filter(each -> !forks(each).isEmpty());
        ratios.put(
            first.label() + " vs best of all",
            lowest(first, Stream.concat(peers.stream(), ran).toList()));
      }
    }
    return ratios;
  }

  /** Returns the times and the ratios in one line. */
  @Override
  public String toString() {
    Stream<String> times = contenders.stream().map(each -> each.label() + " " + time(each));
    Stream<String> ratios =
        ratios().entrySet().stream().map(each -> "; " + each.getKey() + " " + each.getValue());
    return "%s: %s ns%s"
        .formatted(
            row.name(),
            times.collect(Collectors.joining(", ")),
            ratios.collect(Collectors.joining()));
  }

  String time(Contender contender) {
    return forks(contender).isEmpty()
        ? "failed"
        : (isSettled(contender) ? "" : "~") + Table.number(nanos(contender));
  }

  /** A second copy of a peer is no peer, so that the two can be compared. */
  private List<Contender> peers() {
    Set<String> seen = new HashSet<>();
    return contenders.stream().filter(each -> each.isPeer() && seen.add(each.allocator())).toList();
  }

  /** The ratio against the fastest rival. It is missing if any is: the fastest may have failed. */
  private Ratio lowest(Contender subject, List<Contender> rivals) {
    return rivals.stream()
        .map(rival -> ratio(subject, rival))
        .max(Comparator.comparingDouble(ratio -> -ratio.value()))
        .orElseThrow();
  }

  private Ratio ratio(Contender subject, Contender other) {
    return Ratio.of(forks(subject), forks(other));
  }
}
