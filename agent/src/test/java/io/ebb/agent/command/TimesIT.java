package io.ebb.agent.command;

import static io.ebb.agent.command.Outcome.ebb;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command reads times with the library's parser, which only the packaged jar holds. */
class TimesIT {
  @ParameterizedTest
  @CsvSource({
    "500ms, PT0.5S",
    "30s, PT30S",
    "2 M, PT2M",
    "1h30m, PT90M",
    "PT24H, P1D",
    "5min, PT5M",
    "1d, P1D",
    "' 1.5 sec ', PT1.5S"
  })
  void takesWhatTheSettingsTake(String text, Duration time) throws Exception {
    URL[] jar = {Path.of(Outcome.JAR).toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(jar, ClassLoader.getPlatformClassLoader())) {
      Method duration =
          loader.loadClass(Arguments.class.getName()).getDeclaredMethod("duration", String.class);
      duration.setAccessible(true);
      assertThat(duration.invoke(null, text)).isEqualTo(time);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "track all --for 2m | 'all' is not a process id",
        "track 99999999 all --for 2 | '2' is not a time such as",
        "track 99999999 all --for 25h | is not from 1ms to 24h",
        "status 99999999 --every 0s | is not from 1ms to 24h"
      })
  void badInputGetsOneLineAndAStatus(String arguments, String line) throws Exception {
    Outcome outcome = ebb(arguments.split(" ", -1));

    assertThat(outcome.err()).hasLineCount(1).contains(line);
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.status()).isEqualTo(2);
  }
}
