package io.ebb.bench.demo.burst;

import io.ebb.bench.demo.burst.DemoRun.DemoSample;
import io.ebb.bench.demo.burst.Story.Phase;
import java.util.ArrayList;
import java.util.List;

/** Resident memory over the story, in characters. Every server gets the same scale. */
final class AreaChart {
  static final int ROWS = 6;
  static final int COLUMNS = 70;

  /** From an empty cell to a full one. */
  private static final String BLOCKS = " ▁▂▃▄▅▆▇█";

  private static final String ASCII = " _.=#";
  private static final long MIB = 1 << 20;

  /** Room for the JVM itself. */
  private static final long BASE_MIB = 150;

  private final Story story;
  private final boolean unicode;
  private final long rowMiB;

  AreaChart(Story story, boolean unicode) {
    this.story = story;
    this.unicode = unicode;
    double topMiB = BASE_MIB + 1.45 * story.burstBytes() / MIB;
    rowMiB = 10 * (long) Math.ceil(topMiB / ROWS / 10);
  }

  /** Returns the scale's label for a row, counted from the top. */
  String margin(int row) {
    String label = row % 2 == 0 ? Long.toString((ROWS - row) * rowMiB) : "";
    return "%6s %s".formatted(label, unicode ? "│" : "|");
  }

  /** Returns the area under the samples so far, top row first. */
  List<String> rows(List<DemoSample> samples) {
    String fills = unicode ? BLOCKS : ASCII;
    int full = fills.length() - 1;
    List<String> rows = new ArrayList<>();
    for (int row = ROWS - 1; row >= 0; row--) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < COLUMNS && stepAt(column) < samples.size(); column++) {
        double height = (double) samples.get(stepAt(column)).residentBytes() / (rowMiB * MIB) - row;
        line.append(fills.charAt((int) Math.round(full * Math.max(0, Math.min(1, height)))));
      }
      rows.add(line.toString().stripTrailing());
    }
    return rows;
  }

  /** Returns the time axis, with the name of each phase that has room for it. */
  String axis() {
    String rule = unicode ? "─" : "-";
    StringBuilder axis = new StringBuilder("   MiB ");
    int steps = 0;
    int column = 0;
    for (Phase phase : Phase.values()) {
      steps += story.steps(phase);
      int end = (int) Math.round((double) steps * COLUMNS / story.totalSteps());
      String name = phase.toString().length() + 2 < end - column ? " " + phase + " " : "";
      if (end > column) {
        axis.append(!unicode ? "+" : column == 0 ? "└" : "┴");
        axis.append(name).append(rule.repeat(end - column - 1 - name.length()));
      }
      column = end;
    }
    return axis + rule;
  }

  /** The last step that a column covers. */
  private int stepAt(int column) {
    return ((column + 1) * story.totalSteps() - 1) / COLUMNS;
  }
}
