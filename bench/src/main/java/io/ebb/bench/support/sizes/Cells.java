package io.ebb.bench.support.sizes;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/** Cuts a line of a table into cells, and tells the lines that hold no data. */
final class Cells {
  /** The comma is late because it also turns up inside numbers, and the space inside anything. */
  static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',', ':', ' ');

  /** A comment needs a space after its mark, or a spreadsheet's #N/A would pass for one. */
  private static final Pattern BLANK_RULE_OR_COMMENT =
      Pattern.compile("[\\s\",;|:`+=\\u2500-\\u257f-]*|\\s*#+(\\s.*)?");

  /** What database shells print below a table. */
  private static final Pattern FOOTER =
      Pattern.compile(
          "(?i)\\s*(\\(\\d+ rows?( affected)?\\)|\\d+ rows? (in set|selected)\\b.*|Time: [\\d.,]+ ms.*)\\s*");

  private static final Pattern NUMBER =
      Pattern.compile("[+-]?\\d[\\d '\u2019_.,]*([eE][+-]?\\d+)? ?" + ByteSize.UNIT + "?");
  private static final Pattern BAR = Pattern.compile("[\\u2502\\u2503\\u2551]");
  private static final Pattern SPACE_BEFORE_UNIT =
      Pattern.compile("(?<=\\d) (?=" + ByteSize.UNIT + "( |$))| (?=[(\\[])");

  private Cells() {}

  /** Returns the cells without empty ones at the end, or none if the quoting is broken. */
  static List<String> of(String line, char separator) {
    String text =
        switch (separator) {
          case ' ' ->
              SPACE_BEFORE_UNIT.matcher(line.strip().replaceAll("\\s+", " ")).replaceAll("");
          case '|' -> BAR.matcher(line).replaceAll("|").replaceFirst("^\\s*\\|", "");
          default -> line;
        };
    CSVFormat format =
        CSVFormat.DEFAULT.builder().setDelimiter(separator).setIgnoreSurroundingSpaces(true).get();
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

  static boolean isDecoration(String line) {
    return BLANK_RULE_OR_COMMENT.matcher(line).matches() || FOOTER.matcher(line).matches();
  }

  /** Whether a cell is shaped like a number, with or without a unit. */
  static boolean isNumber(String cell) {
    return NUMBER.matcher(cell).matches();
  }
}
