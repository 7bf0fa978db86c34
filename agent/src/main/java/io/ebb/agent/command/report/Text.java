package io.ebb.agent.command.report;

import java.util.Locale;
import java.util.regex.Pattern;

/** Words figures, and makes foreign text harmless. */
public final class Text {
  private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]");
  private static final String[] UNITS = {"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};

  private Text() {}

  public static String size(long bytes) {
    if (Math.abs(bytes) < 1024) {
      return bytes + " B";
    }
    int unit = 0;
    double value = bytes / 1024.0;
    for (; Math.abs(value) >= 1023.95 && unit < UNITS.length - 1; unit++) {
      value /= 1024;
    }
    return String.format(Locale.ROOT, "%.1f %s", value, UNITS[unit]);
  }

  static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  static String time(double seconds) {
    if (seconds < 120) {
      return Math.round(seconds) + " s";
    }
    if (seconds < 2 * 3600) {
      return Math.round(seconds / 60) + " min";
    }
    return seconds < 48 * 3600
        ? Math.round(seconds / 3600) + " h"
        : Math.round(seconds / 86_400) + " days";
  }

  /** Spells out whatever could break a line, move a cursor or reorder the text around it. */
  public static String oneLine(String text) {
    return INVISIBLE.matcher(text).replaceAll(match -> spell(match.group()));
  }

  /** As a replacement for a matcher, in which a backslash is doubled. */
  static String spell(String text) {
    StringBuilder spelled = new StringBuilder();
    text.chars().forEach(unit -> spelled.append("\\\\u%04x".formatted(unit)));
    return spelled.toString();
  }

  /** Foreign text for an element, or for an attribute in double quotes. */
  static String html(String text) {
    return markup(oneLine(text));
  }

  static String markup(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
