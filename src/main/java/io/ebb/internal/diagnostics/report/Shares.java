package io.ebb.internal.diagnostics.report;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How some buffers divide among requests, lines or peers. Immutable. */
public final class Shares<K> {
  private final Map<K, Double> weights;

  /** Also of the buffers for which there is known to be none. */
  private final double total;

  private Shares(Map<K, Double> weights, double total) {
    this.weights = weights;
    this.total = total;
  }

  static <K> Shares<K> of(@Nullable K key, double weight) {
    return new Shares<>(key == null ? Map.of() : Map.of(key, weight), weight);
  }

  Shares<K> plus(Shares<K> other) {
    Map<K, Double> sum = other.weights.isEmpty() ? weights : new HashMap<>(weights);
    for (Map.Entry<K, Double> entry : other.weights.entrySet()) {
      sum.put(entry.getKey(), sum.getOrDefault(entry.getKey(), 0.0) + entry.getValue());
    }
    return new Shares<>(sum, total + other.total);
  }

  /** The one that at least half of the buffers have. */
  public Optional<K> main() {
    return weights.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .filter(most -> 2 * most.getValue() >= total)
        .map(Map.Entry::getKey);
  }

  /** From 0 to 1. */
  double shareOf(K key) {
    return weights.getOrDefault(key, 0.0) / total;
  }

  /** The largest first. */
  List<K> ranked() {
    return weights.entrySet().stream()
        .sorted(Map.Entry.<K, Double>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }
}
