package io.ebb.bench.support.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A table that reads well in a terminal and is also Markdown. Its first column is the label. */
public final class Table {
  private static final int MIN_WIDTH = 3;

  private final String title;
  private final List<List<String>> rows = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();

  public Table(String title, String... header) {
    this(title, List.of(header));
  }

  public Table(String title, List<String> header) {
    this.title = title;
    rows.add(List.copyOf(header));
  }

  /** Formats a figure with about three significant digits, and NaN as a dash. */
  public static String number(double value) {
    double size = Math.abs(value);
    return number(value, size >= 100 || size == 0 ? 0 : size >= 10 ? 1 : 2);
  }

  public static String number(double value, int decimals) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }

  /** Formats bytes as MiB, without the unit. */
  public static String mebibytes(long bytes) {
    return number(bytes / 1048576.0, 1);
  }

  public void row(String... cells) {
    row(List.of(cells));
  }

  public void row(List<String> cells) {
    if (cells.size() != rows.get(0).size()) {
      throw new IllegalArgumentException(cells + " doesn't fit under " + rows.get(0));
    }
    rows.add(List.copyOf(cells));
  }

  /** Adds a line below the table. */
  public void note(String note) {
    notes.add(note);
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).size()];
    List<String> rule = new ArrayList<>();
    for (int column = 0; column < widths.length; column++) {
      widths[column] = MIN_WIDTH;
      for (List<String> row : rows) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
      rule.add("-".repeat(widths[column] - 1) + (column == 0 ? "-" : ":"));
    }
    StringBuilder text = new StringBuilder(title).append("\n\n");
    text.append(line(rows.get(0), widths)).append(line(rule, widths));
    rows.stream().skip(1).forEach(row -> text.append(line(row, widths)));
    if (!notes.isEmpty()) {
      text.append('\n').append(String.join("\n", notes)).append('\n');
    }
    return text.toString();
  }

  private static String line(List<String> cells, int[] widths) {
    StringBuilder line = new StringBuilder("|");
    for (int column = 0; column < widths.length; column++) {
      String cell = cells.get(column);
      String padding = " ".repeat(widths[column] - cell.length());
      line.append(' ').append(column == 0 ? cell + padding : padding + cell).append(" |");
    }
    return line.append('\n').toString();
  }
}
