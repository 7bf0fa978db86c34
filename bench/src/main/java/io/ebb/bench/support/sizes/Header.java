package io.ebb.bench.support.sizes;

import io.ebb.bench.support.sizes.ColumnName.Kind;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A line that names a histogram's columns: both, or one of two.
 *
 * @param line its index in the file
 */
record Header(int line, char separator, List<ColumnName> names) {
  private static final Pattern GAP = Pattern.compile("\\s{2,}");

  /** Such as "Buffer sizes" or "Count by size". One known word in it must not swap the columns. */
  private static final Pattern TITLE =
      Pattern.compile("(?i).+ (sizes|counts|histogram|distribution)|.+ (by|for|from) .+");

  /** Returns the header that a line is, given the next line that holds anything. */
  static Optional<Header> at(int line, String text, String next) {
    for (char separator : Cells.SEPARATORS) {
      List<String> below = Cells.of(next, separator);
      List<String> cells = names(text, separator, below.size());
      Header header = new Header(line, separator, cells.stream().map(ColumnName::of).toList());
      boolean headsRows = below.size() == cells.size() && below.stream().anyMatch(Cells::isNumber);
      if (cells.stream().noneMatch(Cells::isNumber) && header.isPlausible(text, headsRows)) {
        return Optional.of(header);
      }
    }
    return Optional.empty();
  }

  /** In a table that is aligned with spaces, one space is part of a name. */
  private static List<String> names(String text, char separator, int columns) {
    List<String> aligned = GAP.splitAsStream(text.strip()).toList();
    return separator == ' ' && aligned.size() == columns ? aligned : Cells.of(text, separator);
  }

  private boolean isPlausible(String text, boolean headsRows) {
    if (has(Kind.SIZE) && has(Kind.COUNT)) {
      // Words in a sentence, such as "size and count by hour", are not a header.
      return separator != ' ' || names.size() == 2 || headsRows;
    }
    boolean isTitle =
        separator == ' '
            ? readsAsTitle(text)
            : names.stream().anyMatch(name -> readsAsTitle(name.text()));
    boolean knowsOne = names.stream().anyMatch(name -> name.kind() != Kind.UNKNOWN);
    return headsRows && knowsOne && !isTitle && named().size() >= 2;
  }

  /**
   * Returns the index of the column with the sizes, or with the counts.
   *
   * @throws IllegalArgumentException with the cause, if the names don't settle it
   */
  int column(Kind kind) {
    String what = kind.name().toLowerCase(Locale.ROOT);
    List<ColumnName> candidates =
        names.stream()
            .filter(name -> name.kind() == kind)
            .sorted(Comparator.comparingInt(ColumnName::vagueness))
            .toList();
    if (candidates.size() > 1 && candidates.get(0).vagueness() == candidates.get(1).vagueness()) {
      throw new IllegalArgumentException(
          "both '%s' and '%s' could be the %s. Call just one of them %s"
              .formatted(candidates.get(0).text(), candidates.get(1).text(), what, what));
    }
    if (!candidates.isEmpty()) {
      return names.indexOf(candidates.get(0));
    }
    List<ColumnName> unknown =
        named().stream().filter(name -> name.kind() == Kind.UNKNOWN).toList();
    if (named().size() == 2 && unknown.size() == 1 && !has(Kind.MISLEADING)) {
      return names.indexOf(unknown.get(0));
    }
    throw new IllegalArgumentException(
        "no column is the %s. Name one size, with the bytes of one buffer, and one count, with how often just that size occurs"
            .formatted(what));
  }

  private static boolean readsAsTitle(String text) {
    return TITLE.matcher(text.strip()).matches();
  }

  private boolean has(Kind kind) {
    return names.stream().anyMatch(name -> name.kind() == kind);
  }

  private List<ColumnName> named() {
    return names.stream().filter(name -> !name.text().isEmpty()).toList();
  }
}
