package io.ebb.bench.support.report;

import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** A drawing on a white card of its own, so that it reads the same on light and dark pages. */
final class Svg {
  static final int WIDTH = 800;
  static final int MARGIN = 20;
  static final String GRID = "#d8dee4";
  static final String INK = "#1f2328";

  /** A generous width for a character of the 13 px font. */
  static final int CHAR_WIDTH = 7;

  /** Colours that stay apart for colour-blind readers. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#6e7781");

  private final String title;
  private final StringBuilder body = new StringBuilder();

  Svg(String title) {
    this.title = title;
    add(
        "<text x='%d' y='30' font-size='16' font-weight='bold' fill='%s'>%s</text>",
        MARGIN, INK, escape(title));
  }

  static String colour(int series) {
    return COLOURS.get(series % COLOURS.size());
  }

  /** Draws the legend under the title, and returns the y below it. */
  int legend(Collection<String> names) {
    int x = MARGIN;
    int y = 54;
    int series = 0;
    for (String name : names) {
      int width = 36 + name.length() * CHAR_WIDTH;
      if (x > MARGIN && x + width > WIDTH) {
        x = MARGIN;
        y += 20;
      }
      rect(x, y - 11, 12, 12, colour(series++));
      text(x + 18, y, "start", name);
      x += width;
    }
    return y + 18;
  }

  void text(double x, double y, String anchor, String text) {
    add(
        "<text x='%.1f' y='%.1f' text-anchor='%s' fill='%s'>%s</text>",
        x, y, anchor, INK, escape(text));
  }

  void rect(double x, double y, double width, double height, String colour) {
    add(
        "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='%s'/>",
        x, y, width, height, colour);
  }

  void line(double x1, double y1, double x2, double y2, String colour) {
    add("<line x1='%.1f' y1='%.1f' x2='%.1f' y2='%.1f' stroke='%s'/>", x1, y1, x2, y2, colour);
  }

  void polyline(double[] xs, double[] ys, String colour) {
    StringBuilder points = new StringBuilder();
    for (int i = 0; i < xs.length; i++) {
      points.append(String.format(Locale.ROOT, "%.1f,%.1f ", xs[i], ys[i]));
    }
    add(
        "<polyline points='%s' fill='none' stroke='%s' stroke-width='2.5' stroke-linejoin='round'/>",
        points.toString().strip(), colour);
  }

  String finish(int height) {
    return String.format(
        Locale.ROOT,
        """
        <svg xmlns='http://www.w3.org/2000/svg' width='%1$d' height='%2$d' viewBox='0 0 %1$d %2$d' \
        role='img' font-family='Helvetica, Arial, sans-serif' font-size='13'>
        <title>%3$s</title>
        <rect width='%1$d' height='%2$d' rx='8' fill='#ffffff'/>
        %4$s</svg>
        """,
        WIDTH,
        height,
        escape(title),
        body);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void add(String format, Object... values) {
    body.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
