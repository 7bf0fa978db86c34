package io.ebb.internal.memory.bitmap;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A model of a bitmap chunk: a sorted map of areas, from which each answer is worked out anew. */
final class NaiveChunk {
  record Run(int start, int length) {
    boolean fits(int units, int alignment) {
      return aligned(alignment) + units <= start + length;
    }

    int aligned(int alignment) {
      return (start + alignment - 1) / alignment * alignment;
    }
  }

  /** The size of each area, by its first unit. */
  final TreeMap<Integer, Integer> areas = new TreeMap<>();

  private final int units;

  NaiveChunk(int units) {
    this.units = units;
  }

  List<Run> freeRuns() {
    List<Run> runs = new ArrayList<>();
    int start = 0;
    for (Map.Entry<Integer, Integer> area : areas.entrySet()) {
      runs.add(new Run(start, area.getKey() - start));
      start = area.getKey() + area.getValue();
    }
    runs.add(new Run(start, units - start));
    runs.removeIf(run -> run.length() == 0);
    return runs;
  }

  static List<Run> within(List<Run> runs, int from, int to) {
    List<Run> parts = new ArrayList<>();
    for (Run run : runs) {
      int start = Math.max(from, run.start());
      int end = Math.min(to, run.start() + run.length());
      if (start < end) {
        parts.add(new Run(start, end - start));
      }
    }
    return parts;
  }

  static Optional<Run> longest(List<Run> runs) {
    return runs.stream()
        .max(
            Comparator.comparingInt(Run::length)
                .thenComparingInt(run -> Integer.numberOfTrailingZeros(run.start()))
                .thenComparingInt(Run::start));
  }
}
