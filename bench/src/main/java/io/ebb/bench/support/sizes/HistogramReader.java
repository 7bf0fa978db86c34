package io.ebb.bench.support.sizes;

import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.sizes.ColumnName.Kind;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;

/**
 * Reads a {@code size,count} histogram as people save it.
 *
 * <p>A {@link Header} fixes the columns' places, the separator and the unit, and whatever is above
 * it is a title. Without one, the rows start at the first line that looks like one, and have two
 * columns, size first. From there on, only decoration, totals and repeats of the header are
 * skipped: any other line is a row or an error.
 */
public final class HistogramReader {
  private static final long MAX_COUNT = 1_000_000_000_000_000L;

  /** A number comes first, or second of two. So a damaged first row doesn't pass for a title. */
  private static final Pattern LOOKS_LIKE_A_ROW =
      Pattern.compile("[\\s\"',;|\\u2502]*[+-]?\\d.*|[^\\s,;|]*[\t,;|]\"?\\d+\"?");

  private static final Pattern TOTAL =
      Pattern.compile("(?i)\\W*((grand|sub)[ -]?)?(totals?|sum)\\W*");

  /** In the place of a size, these mark a total only beside the sum of the counts above. */
  private static final Pattern NO_SIZE = Pattern.compile("(?i)|null|all");

  /** Where the rows start, as an index of the lines, how they are cut, and the unit of a size. */
  private record Layout(
      int start, char separator, int sizeColumn, int countColumn, int columns, int unit) {}

  private final Path file;
  private final List<String> lines;

  private HistogramReader(Path file) {
    this.file = file;
    this.lines = TextFile.lines(file);
  }

  /** Reads the file. Counts of the same size add up. Sizes and counts of zero are left out. */
  public static Histogram read(Path file) {
    return new HistogramReader(file).read();
  }

  private Histogram read() {
    Layout layout = layout();
    SortedMap<Integer, Long> counts = new TreeMap<>();
    long total = 0;
    for (int i = layout.start(); i < lines.size(); i++) {
      String line = lines.get(i);
      if (Cells.isDecoration(line) || isRepeatedHeader(line, layout)) {
        continue;
      }
      List<String> cells = Cells.of(line, layout.separator());
      if (isTotal(cells, layout, total)) {
        continue;
      }
      requireShape(i, cells, layout);
      char separator = layout.separator();
      int size =
          (int)
              number(
                  i,
                  "size",
                  cell(cells, layout.sizeColumn()),
                  text -> ByteSize.parse(text, layout.unit(), separator));
      long count =
          number(
              i,
              "count",
              cell(cells, layout.countColumn()),
              text -> WholeNumber.parse(text, 1, separator, MAX_COUNT));
      total += count;
      if (total > MAX_COUNT) {
        throw badRow(i, "the counts add up to more than " + MAX_COUNT + ". Scale them down");
      }
      if (size > 0 && count > 0) {
        counts.merge(size, count, Long::sum);
      }
    }
    if (counts.isEmpty()) {
      throw new BenchException(
          file + " has no row with a size and a count above zero. Write rows such as 256,1000.");
    }
    return new Histogram(counts);
  }

  private Layout layout() {
    int firstNumber = lines.size();
    int numberLines = 0;
    Optional<Header> header = Optional.empty();
    // A title may open with a number, so look on for a header past the first few that do.
    for (int i = 0; i < lines.size() && numberLines < 3; i++) {
      String line = lines.get(i);
      if (header.isPresent() && hasNumber(line, header.get().separator())) {
        break;
      }
      // A title may also read like a header, so the last one above the rows counts.
      Optional<Header> above = header;
      header =
          Header.at(i, line.replaceFirst("^\\s*# *(?=\\p{L})", ""), nextData(i)).or(() -> above);
      if (LOOKS_LIKE_A_ROW.matcher(line).matches() && !Cells.isDecoration(line)) {
        firstNumber = Math.min(firstNumber, i);
        numberLines++;
      }
    }
    return header.isPresent()
        ? layoutUnder(header.get())
        : new Layout(firstNumber, separatorAt(firstNumber), 0, 1, 2, 1);
  }

  private Layout layoutUnder(Header header) {
    try {
      int size = header.column(Kind.SIZE);
      int count = header.column(Kind.COUNT);
      int unit = header.names().get(size).unit();
      return new Layout(
          header.line() + 1, header.separator(), size, count, header.names().size(), unit);
    } catch (IllegalArgumentException e) {
      throw badRow(header.line(), String.valueOf(e.getMessage()));
    }
  }

  private String nextData(int index) {
    return lines.subList(index + 1, lines.size()).stream()
        .filter(line -> !Cells.isDecoration(line))
        .findFirst()
        .orElse("");
  }

  private static boolean hasNumber(String line, char separator) {
    return Cells.of(line, separator).stream().anyMatch(Cells::isNumber);
  }

  private static boolean isTotal(List<String> cells, Layout layout, long total) {
    String label = cells.stream().filter(cell -> !cell.isEmpty()).findFirst().orElse("");
    String size = cell(cells, layout.sizeColumn());
    String count = cell(cells, layout.countColumn()).replaceAll("\\D", "");
    return TOTAL.matcher(label).matches()
        || TOTAL.matcher(size).matches()
        || (NO_SIZE.matcher(size).matches() && count.equals(Long.toString(total)));
  }

  private void requireShape(int index, List<String> cells, Layout layout) {
    if (cells.isEmpty()) {
      throw badRow(index, "a quote is out of place or never closed");
    }
    if (cells.size() > layout.columns()) {
      throw badRow(
          index,
          "it has %d columns, not %d. Remove thousands separators, or add a header that names size and count"
              .formatted(cells.size(), layout.columns()));
    }
  }

  private char separatorAt(int index) {
    for (char separator : Cells.SEPARATORS) {
      if (index < lines.size() && Cells.of(lines.get(index), separator).size() > 1) {
        return separator;
      }
    }
    return ',';
  }

  private boolean isRepeatedHeader(String line, Layout layout) {
    return layout.start() > 0 && line.equals(lines.get(layout.start() - 1));
  }

  private long number(int index, String name, String cell, ToLongFunction<String> parser) {
    if (cell.isEmpty()) {
      throw badRow(index, "the " + name + " is missing");
    }
    try {
      return parser.applyAsLong(cell);
    } catch (NumberFormatException e) {
      throw badRow(index, "the %s '%s' %s".formatted(name, shorten(cell), e.getMessage()));
    }
  }

  private BenchException badRow(int index, String cause) {
    return new BenchException(
        "%s, line %d: %s. The line is: %s"
            .formatted(file, index + 1, cause, shorten(lines.get(index))));
  }

  private static String cell(List<String> cells, int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  private static String shorten(String text) {
    return text.length() <= 60 ? text : text.substring(0, 60) + "...";
  }
}
