package io.ebb.agent.command.report;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** Bytes over time as an SVG, from zero up, so that a wobble doesn't pass for growth. */
final class Chart {
  private static final int LEFT = 66;
  private static final int RIGHT = 396;
  private static final int TOP = 10;
  private static final int BOTTOM = 90;

  private Chart() {}

  static String of(List<Long> history, long stepMillis) {
    if (history.size() < 2) {
      return "<p class=\"chart none\">Too young for a chart.</p>";
    }
    int steps = history.size() - 1;
    long top = Math.max(1, Collections.max(history));
    StringJoiner points = new StringJoiner(" ");
    for (int i = 0; i <= steps; i++) {
      double x = LEFT + (RIGHT - LEFT) * (double) i / steps;
      double y = BOTTOM - (BOTTOM - TOP) * (double) history.get(i) / top;
      points.add(String.format(Locale.ROOT, "%.1f,%.1f", x, y));
    }
    String span = Text.time(steps * stepMillis / 1000.0);
    String summary =
        "From %s to %s in %s"
            .formatted(Text.size(history.get(0)), Text.size(history.get(steps)), span);
    return "<svg class=\"chart\" viewBox=\"0 0 400 110\" role=\"img\"><title>%s</title>"
            .formatted(summary)
        + "<polygon points=\"%s,%s %s %s,%s\"/>".formatted(LEFT, BOTTOM, points, RIGHT, BOTTOM)
        + "<polyline points=\"%s\"/>".formatted(points)
        + "<path d=\"M%s %sV%sH%s\"/>".formatted(LEFT, TOP, BOTTOM, RIGHT)
        + label(LEFT - 5, TOP + 4, "end", Text.size(top))
        + label(LEFT - 5, BOTTOM + 2, "end", "0")
        + label(LEFT, BOTTOM + 15, "start", span + " ago")
        + label(RIGHT, BOTTOM + 15, "end", "now")
        + "</svg>";
  }

  private static String label(int x, int y, String anchor, String text) {
    return "<text x=\"%s\" y=\"%s\" text-anchor=\"%s\">%s</text>".formatted(x, y, anchor, text);
  }
}
