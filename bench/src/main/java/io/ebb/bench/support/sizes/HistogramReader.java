package io.ebb.bench.support.sizes;

import io.ebb.bench.support.input.BenchException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/**
 * Reads a {@code size,count} histogram as people save it.
 *
 * <p>A header that names both columns fixes their places and the separator, and whatever is above
 * it is a title. Without one, the rows start at the first line that looks like one, and have two
 * columns, size first. From there on, only blank rows, comments and repeats of the header are
 * skipped: any other line is a row or an error.
 */
public final class HistogramReader {
  private static final int MAX_SIZE = 256 << 20;
  private static final long MAX_COUNT = 1_000_000_000_000_000L;

  /** The comma is late because it also turns up inside numbers, and the space inside anything. */
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',', ':', ' ');

  private static final Pattern SIZE_NAME =
      Pattern.compile(
          "(?i)#? ?(\\w+[ _-]?)?(size|bytes|length|capacity)s?([ _(\\[]+(in.)?b\\w*.?)?");
  private static final Pattern COUNT_NAME =
      Pattern.compile("(?i)#? ?(\\w+[ _-]?)?(count|frequency|allocations|occurrences)s?");

  /** A number comes first, or second of two. So a damaged first row doesn't pass for a title. */
  private static final Pattern LOOKS_LIKE_A_ROW =
      Pattern.compile("[\\s\"',;|]*[+-]?\\d.*|[^\\s,;|]*[\t,;|]\"?\\d+\"?");

  /** A comment needs a space after its mark, or a spreadsheet's #N/A would pass for one. */
  private static final Pattern BLANK_OR_COMMENT = Pattern.compile("[\\s\",;|:`-]*|\\s*#+(\\s.*)?");

  /** Where the rows start, as an index of the lines, and how they are cut. */
  private record Layout(int start, char separator, int sizeColumn, int countColumn, int columns) {}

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
      if (BLANK_OR_COMMENT.matcher(line).matches() || isRepeatedHeader(line, layout)) {
        continue;
      }
      List<String> cells = cells(line, layout.separator());
      if (cells.isEmpty()) {
        throw badRow(i, "a quote is out of place or never closed");
      }
      if (cells.size() > layout.columns()) {
        throw badRow(
            i,
            "it has %d columns, not %d. Remove thousands separators, or add a header that names size and count"
                .formatted(cells.size(), layout.columns()));
      }
      int size = (int) number(i, "size", cell(cells, layout.sizeColumn()), layout, MAX_SIZE);
      long count = number(i, "count", cell(cells, layout.countColumn()), layout, MAX_COUNT);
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
    // A title may open with a number, so look on for a header past the first few that do.
    for (int i = 0; i < lines.size() && numberLines < 3; i++) {
      for (char separator : SEPARATORS) {
        List<String> names = cells(lines.get(i), separator);
        int size = indexOf(names, SIZE_NAME);
        int count = indexOf(names, COUNT_NAME);
        // Words in a sentence, such as "size and count by hour", are not a header.
        if (size >= 0 && count >= 0 && (separator != ' ' || names.size() == 2)) {
          return new Layout(i + 1, separator, size, count, names.size());
        }
      }
      if (LOOKS_LIKE_A_ROW.matcher(lines.get(i)).matches()) {
        firstNumber = Math.min(firstNumber, i);
        numberLines++;
      }
    }
    return new Layout(firstNumber, separatorAt(firstNumber), 0, 1, 2);
  }

  private char separatorAt(int index) {
    for (char separator : SEPARATORS) {
      if (index < lines.size() && cells(lines.get(index), separator).size() > 1) {
        return separator;
      }
    }
    return ',';
  }

  private boolean isRepeatedHeader(String line, Layout layout) {
    return layout.start() > 0 && line.equals(lines.get(layout.start() - 1));
  }

  private long number(int index, String name, String cell, Layout layout, long max) {
    if (cell.isEmpty()) {
      throw badRow(index, "the " + name + " is missing");
    }
    try {
      return WholeNumber.parse(cell, 1, layout.separator(), max);
    } catch (NumberFormatException e) {
      throw badRow(index, "the %s '%s' %s".formatted(name, shorten(cell), e.getMessage()));
    }
  }

  private BenchException badRow(int index, String cause) {
    return new BenchException(
        "%s, line %d: %s. The line is: %s"
            .formatted(file, index + 1, cause, shorten(lines.get(index))));
  }

  /** Returns the cells without empty ones at the end, or none if the quoting is broken. */
  private static List<String> cells(String line, char separator) {
    CSVFormat format =
        CSVFormat.DEFAULT.builder().setDelimiter(separator).setIgnoreSurroundingSpaces(true).get();
    String text = separator == ' ' ? line.strip().replaceAll("\\s+", " ") : line;
    List<String> cells = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(text, format)) {
      parser.forEach(row -> row.forEach(cell -> cells.add(cell.strip())));
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private static String cell(List<String> cells, int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  private static int indexOf(List<String> names, Pattern name) {
    for (int i = 0; i < names.size(); i++) {
      if (name.matcher(names.get(i)).matches()) {
        return i;
      }
    }
    return -1;
  }

  private static String shorten(String text) {
    return text.length() <= 60 ? text : text.substring(0, 60) + "...";
  }
}
