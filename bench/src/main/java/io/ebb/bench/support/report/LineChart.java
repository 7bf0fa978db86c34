package io.ebb.bench.support.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One line for each series, on axes that start at zero. */
public final class LineChart implements Chart {
  private static final int LEFT = 70;
  private static final int PLOT_WIDTH = Svg.WIDTH - LEFT - 30;
  private static final int PLOT_HEIGHT = 280;

  private record Point(double x, double y) {}

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final Map<String, List<Point>> lines = new LinkedHashMap<>();
  private double maxX;
  private double maxY;

  public LineChart(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** Adds the next point of a series. One that isn't finite is left out. */
  public void add(String series, double x, double y) {
    if (Double.isFinite(x) && Double.isFinite(y)) {
      lines.computeIfAbsent(series, name -> new ArrayList<>()).add(new Point(x, y));
      maxX = Math.max(maxX, x);
      maxY = Math.max(maxY, y);
    }
  }

  @Override
  public String toSvg() {
    Svg svg = new Svg(title);
    int top = svg.legend(lines.keySet()) + 24;
    int bottom = top + PLOT_HEIGHT;
    Axis across = Axis.covering(maxX);
    Axis up = Axis.covering(maxY);
    svg.text(Svg.MARGIN, top - 16, "start", yLabel);
    for (int tick = 0; tick <= up.steps(); tick++) {
      double y = bottom - (double) PLOT_HEIGHT * tick / up.steps();
      svg.line(LEFT, y, LEFT + PLOT_WIDTH, y, tick == 0 ? Svg.INK : Svg.GRID);
      svg.text(LEFT - 8, y + 4, "end", up.label(tick));
    }
    for (int tick = 0; tick <= across.steps(); tick++) {
      double x = LEFT + (double) PLOT_WIDTH * tick / across.steps();
      svg.line(x, bottom, x, bottom + 4, Svg.INK);
      svg.text(x, bottom + 19, "middle", across.label(tick));
    }
    svg.text(LEFT + PLOT_WIDTH / 2.0, bottom + 40, "middle", xLabel);
    int series = 0;
    for (List<Point> points : lines.values()) {
      svg.polyline(
          points.stream().mapToDouble(p -> LEFT + PLOT_WIDTH * across.share(p.x())).toArray(),
          points.stream().mapToDouble(p -> bottom - PLOT_HEIGHT * up.share(p.y())).toArray(),
          Svg.colour(series++));
    }
    return svg.finish(bottom + 56);
  }
}
