package io.ebb.agent.command;

import java.time.DateTimeException;
import java.time.Duration;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values on the command line. */
final class Arguments {
  private static final Duration LONGEST = Duration.ofHours(24);

  private Arguments() {}

  /** Reads the forms that {@code io.ebb.releaseDelay} takes, and sums such as {@code 1h30m}. */
  static Duration duration(String text) {
    String time = text.replace(" ", "").toUpperCase(Locale.ROOT);
    Duration duration;
    try {
      duration =
          time.endsWith("MS")
              ? Duration.ofMillis(Long.parseLong(time.substring(0, time.length() - 2)))
              : Duration.parse(time.startsWith("P") ? time : "PT" + time);
    } catch (DateTimeException | NumberFormatException e) {
      throw new TypeConversionException("'" + text + "' is not a time such as 30s, 2m or 1h");
    }
    if (duration.compareTo(Duration.ofMillis(1)) < 0 || duration.compareTo(LONGEST) > 0) {
      throw new TypeConversionException("'" + text + "' is not from 1ms to 24h");
    }
    return duration;
  }

  /** Takes digits only: to {@code kill}, zero and negative ids mean whole groups of processes. */
  static final class ProcessId implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      if (!text.strip().matches("0*[1-9][0-9]{0,17}")) {
        throw new TypeConversionException("'" + text + "' is not a process id");
      }
      return Long.valueOf(text.strip());
    }
  }
}
