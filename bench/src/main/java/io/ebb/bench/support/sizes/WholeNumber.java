package io.ebb.bench.support.sizes;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.regex.Pattern;

/** Reads a whole number as a spreadsheet may have written it, but never guesses. */
final class WholeNumber {
  private static final Pattern GROUPED =
      Pattern.compile("[1-9]\\d{0,2}([ '\u2019_,.])\\d{3}(?:\\1\\d{3})*(?:(?!\\1)[.,]0+)?");
  private static final Pattern AMBIGUOUS = Pattern.compile("[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern PLAIN = Pattern.compile("[+-]?\\d+([.,]\\d+)?([eE][+-]?\\d{1,2})?");

  private WholeNumber() {}

  /**
   * Parses a cell of a file whose columns are parted by {@code separator}, and multiplies it by
   * {@code unit}.
   *
   * @throws NumberFormatException with a message that completes "the count 'x' ..."
   */
  static long parse(String cell, int unit, char separator, long max) {
    // Where commas part the columns, a comma in a cell is no decimal mark.
    if (AMBIGUOUS.matcher(cell).matches() && !(separator == ',' && cell.contains(","))) {
      throw new NumberFormatException(
          "could hold a decimal mark or a thousands separator. Save it with digits only");
    }
    var grouped = GROUPED.matcher(cell);
    String digits = grouped.matches() ? cell.replace(grouped.group(1), "") : cell;
    if (!PLAIN.matcher(digits).matches()) {
      throw new NumberFormatException("is not a number. Write digits only");
    }
    BigDecimal value = new BigDecimal(digits.replace(',', '.'));
    if (value.signum() < 0) {
      throw new NumberFormatException("is negative");
    }
    if (unit > 1) {
      // 1.46 KB is a rounded figure, so the bytes that it stands for are rounded too.
      value = value.multiply(BigDecimal.valueOf(unit)).setScale(0, RoundingMode.HALF_UP);
    }
    if (value.stripTrailingZeros().scale() > 0) {
      throw new NumberFormatException("is not a whole number");
    }
    if (value.compareTo(BigDecimal.valueOf(max)) > 0) {
      throw new NumberFormatException("is over the limit of " + max);
    }
    return value.longValueExact();
  }
}
