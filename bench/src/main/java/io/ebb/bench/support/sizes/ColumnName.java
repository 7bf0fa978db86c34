package io.ebb.bench.support.sizes;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * What the name of a histogram's column says of it.
 *
 * @param vagueness among columns of one kind, the least vague is meant
 * @param unit the bytes in one unit of a size
 */
record ColumnName(String text, Kind kind, int vagueness, int unit) {
  enum Kind {
    SIZE,
    COUNT,
    /** It looks like one of the two, but would be misread: a running count, or a size in bits. */
    MISLEADING,
    UNKNOWN
  }

  private static final int EXACT = 0;
  private static final int SYNONYM = 1;
  private static final int BARE_UNIT = 2;
  private static final int QUALIFIED = 3;
  private static final int HINT = 4;

  private static final Pattern WORD_BREAK =
      Pattern.compile("[^\\p{L}\\d]+|(?<=\\p{Ll}{3})(?=\\p{Lu})|(?i:(?<=size|length)(?=[kmg]i?b))");
  private static final Pattern UNIT = Pattern.compile(ByteSize.UNIT);
  private static final Pattern SIZE = Pattern.compile("\\w*(size|length)s?|len|sz|capacity");
  private static final Pattern SIZE_HINT = Pattern.compile("(bucket|bin|class)(e?s)?");
  private static final Pattern COUNT =
      Pattern.compile("(?!ac|dis)\\w*counts?|cnt|freq|frequency|frequencies|occurr?ences?");
  private static final Pattern COUNTED =
      Pattern.compile(
          "alloc(ation)?s|requests|reqs|hits|samples|calls|buffers|messages|msgs|packets|events|objects|times");
  private static final Pattern COUNT_HINT = Pattern.compile("n|num|number|qty|quantity|weight");

  /** Prometheus heads its running counts with {@code le}. */
  private static final Pattern RUNNING = Pattern.compile("cum\\w*|accum\\w*|running|cdf|le");

  private static final Pattern NO_SIZE =
      Pattern.compile("total\\w*|sum|[kmg]?bits?|pages|words|log\\d*|percent|pct|ti?b");

  static ColumnName of(String text) {
    List<String> words =
        WORD_BREAK
            .splitAsStream(text)
            .map(word -> word.toLowerCase(Locale.ROOT))
            .filter(word -> !word.isEmpty() && !word.equals("in"))
            .toList();
    // A lone letter is a unit only beside a name, as in size_k.
    List<String> units =
        words.stream()
            .filter(word -> UNIT.matcher(word).matches() && (word.length() > 1 || has(words, SIZE)))
            .toList();
    List<String> rest = words.stream().filter(word -> !units.contains(word)).toList();
    int unit = units.stream().mapToInt(ByteSize::bytesIn).max().orElse(1);
    if (has(rest, RUNNING)) {
      return new ColumnName(text, Kind.MISLEADING, EXACT, unit);
    }
    // A count of bytes is a size, and a count of sizes is a count.
    if (!units.isEmpty() || (has(rest, SIZE) && !has(rest, COUNT))) {
      return has(rest, NO_SIZE)
          ? new ColumnName(text, Kind.MISLEADING, EXACT, unit)
          : new ColumnName(text, Kind.SIZE, sizeVagueness(rest), unit);
    }
    if (has(rest, COUNT) || has(rest, COUNTED)) {
      return new ColumnName(text, Kind.COUNT, countVagueness(text, rest), unit);
    }
    if (has(rest, SIZE_HINT) != has(rest, COUNT_HINT)) {
      return new ColumnName(text, has(rest, SIZE_HINT) ? Kind.SIZE : Kind.COUNT, HINT, unit);
    }
    return new ColumnName(text, Kind.UNKNOWN, HINT, unit);
  }

  private static int sizeVagueness(List<String> words) {
    return switch (String.join(" ", words)) {
      case "size", "sizes" -> EXACT;
      case "length", "len", "capacity" -> SYNONYM;
      case "" -> BARE_UNIT;
      default -> QUALIFIED;
    };
  }

  private static int countVagueness(String text, List<String> words) {
    if (text.contains("%")) {
      return HINT;
    }
    return switch (String.join(" ", words)) {
      case "count", "counts" -> EXACT;
      default -> words.size() == 1 && !words.get(0).matches(".+counts?") ? SYNONYM : QUALIFIED;
    };
  }

  private static boolean has(List<String> words, Pattern pattern) {
    return words.stream().anyMatch(word -> pattern.matcher(word).matches());
  }
}
