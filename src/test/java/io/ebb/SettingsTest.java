package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.ebb.internal.core.Settings;
import io.ebb.internal.leak.Tracking;
import io.ebb.testing.CapturedLog;
import io.netty.util.internal.PlatformDependent;
import java.time.Duration;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  private static EbbAllocator.Builder with(String name, String value) {
    Properties properties = new Properties();
    properties.setProperty("io.ebb." + name, value);
    return new EbbAllocator.Builder(properties);
  }

  @Test
  void theDefaultsFollowNetty() {
    assertThat(new EbbAllocator.Builder(new Properties()).settings())
        .isEqualTo(
            new Settings(
                PlatformDependent.maxDirectMemory(),
                Duration.ofSeconds(2),
                null,
                Tracking.OFF,
                null));
  }

  @ParameterizedTest
  @CsvSource({
    "512m, 536870912",
    "2G, 2147483648",
    "512MiB, 536870912",
    "' 512 mb ', 536870912",
    "64k, 65536",
    "1T, 1099511627776",
    "12345, 12345",
    "12345B, 12345",
    "9223372036854775807, 9223372036854775807"
  })
  void sizes(String text, long bytes) {
    assertThat(with("maxDirectMemory", text).settings().maxDirectMemory()).isEqualTo(bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "2s, PT2S",
    "500ms, PT0.5S",
    "' 500 MS ', PT0.5S",
    "PT2S, PT2S",
    "pt0.25s, PT0.25S",
    "1m, PT1M",
    "0, PT0S",
    "off,",
    "' OFF ',"
  })
  void delays(String text, Duration delay) {
    assertThat(with("releaseDelay", text).settings().releaseDelay()).isEqualTo(delay);
  }

  @Test
  void choicesIgnoreCaseAndSpaces() {
    assertThat(with("leakTracking", " All ").settings().leakTracking()).isEqualTo(Tracking.ALL);
    assertThat(with("leakTracking", "off").settings().leakTracking()).isEqualTo(Tracking.OFF);
    assertThat(with("guard", "SAMPLED").settings().guard()).isEqualTo(Tracking.SAMPLED);
    assertThat(with("wipe", "zero").settings().wipeWith()).isZero();
    assertThat(with("wipe", "Poison").settings().wipeWith()).isEqualTo((byte) 0xdb);
  }

  @ParameterizedTest
  @CsvSource({
    "maxDirectMemory, lots, 512MiB",
    "maxDirectMemory, '', 512MiB",
    "maxDirectMemory, -1, 512MiB",
    "maxDirectMemory, 0, 512MiB",
    "maxDirectMemory, 1.5G, 512MiB",
    "maxDirectMemory, 9223372036854775808, 512MiB",
    "maxDirectMemory, 17179869185G, 512MiB",
    "releaseDelay, 2, 500ms",
    "releaseDelay, -2s, 500ms",
    "releaseDelay, -PT2S, 500ms",
    "releaseDelay, 9223372036854775807h, 500ms",
    "releaseDelay, 99999999999999999999ms, 500ms",
    "releaseDelay, P366D, 500ms",
    "leakTracking, paranoid, 'off, sampled, all'",
    "guard, true, 'off, sampled, all'",
    "wipe, on, 'off, zero, poison'",
    "nativeAccess, no, true or false"
  })
  void aBadValueNamesThePropertyTheValueAndTheForms(String name, String value, String forms) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> with(name, value))
        .withMessageContainingAll("io.ebb." + name, '"' + value + '"', forms);
  }

  @Test
  void theBuilderChecksItsArguments() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Rig.settings().maxDirectMemory(-5))
        .withMessageContainingAll("io.ebb.maxDirectMemory", "-5");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Rig.settings().releaseDelay(Duration.ofSeconds(Long.MAX_VALUE)))
        .withMessageContaining("io.ebb.releaseDelay");
  }

  @Test
  void theBuildersOwnCallsWin() {
    assertThat(with("maxDirectMemory", "1G").maxDirectMemory(7).settings().maxDirectMemory())
        .isEqualTo(7);
    assertThat(with("releaseDelay", "off").releaseDelay(Duration.ZERO).settings().releaseDelay())
        .isZero();
  }

  @Test
  void theConstructorReadsTheSystemProperties() {
    System.setProperty("io.ebb.maxDirectMemory", "3m");
    try (EbbAllocator allocator = new EbbAllocator()) {
      assertThat(allocator.metric().maxDirectMemory()).isEqualTo(3 << 20);
    } finally {
      System.clearProperty("io.ebb.maxDirectMemory");
    }
  }

  @ParameterizedTest
  @CsvSource({"releasedelay, releaseDelay", "maxMemory, maxDirectMemory", "gaurd, guard"})
  void anUnknownPropertyIsLoggedOnceWithTheNearestName(String typo, String meant) {
    try (CapturedLog log = new CapturedLog("io.ebb")) {
      with(typo, "x");
      with(typo, "x");
      assertThat(log.lines())
          .singleElement()
          .asString()
          .contains("io.ebb." + typo, "Did you mean io.ebb." + meant + "?");
    }
  }
}
