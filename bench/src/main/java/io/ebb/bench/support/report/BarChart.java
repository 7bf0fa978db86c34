package io.ebb.bench.support.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Horizontal bars in labelled groups, a colour for each series, each bar with its figure. */
public final class BarChart implements Chart {
  private static final int BAR_PITCH = 15;
  private static final int GROUP_GAP = 12;
  private static final int FIGURE_WIDTH = 70;

  private final String title;
  private final String unit;
  private final List<String> seriesNames = new ArrayList<>();
  private final Map<String, Map<String, Double>> groups = new LinkedHashMap<>();
  private double max;

  public BarChart(String title, String unit) {
    this.title = title;
    this.unit = unit;
  }

  /** Adds a bar. One that isn't finite is left out. */
  public void add(String group, String series, double value) {
    if (!seriesNames.contains(series)) {
      seriesNames.add(series);
    }
    if (Double.isFinite(value)) {
      groups.computeIfAbsent(group, name -> new LinkedHashMap<>()).put(series, value);
      max = Math.max(max, value);
    }
  }

  @Override
  public String toSvg() {
    Svg svg = new Svg(title);
    int top = svg.legend(seriesNames);
    int longestLabel = groups.keySet().stream().mapToInt(String::length).max().orElse(0);
    int left = Math.min(Svg.WIDTH / 2, Svg.MARGIN + 8 + longestLabel * Svg.CHAR_WIDTH);
    int width = Svg.WIDTH - left - FIGURE_WIDTH;
    int bottom =
        top + groups.values().stream().mapToInt(bars -> bars.size() * BAR_PITCH + GROUP_GAP).sum();
    Axis axis = Axis.covering(max);
    for (int tick = 0; tick <= axis.steps(); tick++) {
      double x = left + (double) width * tick / axis.steps();
      svg.line(x, top, x, bottom, tick == 0 ? Svg.INK : Svg.GRID);
      svg.text(x, bottom + 16, "middle", axis.label(tick));
    }
    svg.text(left + width / 2.0, bottom + 36, "middle", unit);
    int y = top + GROUP_GAP / 2;
    for (var group : groups.entrySet()) {
      svg.text(left - 8, y + group.getValue().size() * BAR_PITCH / 2.0 + 4, "end", group.getKey());
      for (var bar : group.getValue().entrySet()) {
        double length = width * axis.share(bar.getValue());
        svg.rect(left, y, length, BAR_PITCH - 2, Svg.colour(seriesNames.indexOf(bar.getKey())));
        svg.text(left + length + 5, y + 11, "start", Table.number(bar.getValue()));
        y += BAR_PITCH;
      }
      y += GROUP_GAP;
    }
    return svg.finish(bottom + 52);
  }
}
