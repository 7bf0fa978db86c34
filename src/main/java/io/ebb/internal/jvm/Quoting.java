package io.ebb.internal.jvm;

import java.util.Locale;

/** Keeps a user's text from passing for a line of a log, a terminal command or JSON syntax. */
public final class Quoting {
  private Quoting() {}

  /** The text as a JSON string, which is safe in a log too. */
  public static String quote(String text) {
    return '"' + escape(text) + '"';
  }

  public static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length());
    text.codePoints()
        .forEach(
            point -> {
              if (point == '"' || point == '\\') {
                out.append('\\').appendCodePoint(point);
              } else if (isInvisible(point)) {
                for (char unit : Character.toChars(point)) {
                  out.append(String.format(Locale.ROOT, "\\u%04x", (int) unit));
                }
              } else {
                out.appendCodePoint(point);
              }
            });
    return out.toString();
  }

  private static boolean isInvisible(int point) {
    return switch (Character.getType(point)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          true;
      default -> false;
    };
  }
}
