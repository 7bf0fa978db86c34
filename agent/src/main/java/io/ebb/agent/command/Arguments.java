package io.ebb.agent.command;

import io.ebb.agent.loading.Library;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values on the command line. */
final class Arguments {
  private static final String PARSER = "io.ebb.internal.settings.Quantities";
  private static final Duration LONGEST = Duration.ofHours(24);

  private Arguments() {}

  /** Reads the forms that {@code io.ebb.releaseDelay} takes, with the library's own parser. */
  static Duration duration(String text) throws ReflectiveOperationException {
    Method time = Library.withoutNetty().loadClass(PARSER).getDeclaredMethod("time", String.class);
    time.setAccessible(true);
    Duration duration = (Duration) time.invoke(null, text.strip().toLowerCase(Locale.ROOT));
    if (duration == null) {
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
