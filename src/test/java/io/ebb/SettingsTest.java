package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.memory.release.ReleaseDelay;
import io.ebb.internal.settings.Settings;
import io.ebb.testing.CapturedLog;
import io.ebb.testing.ChildJvm;
import io.netty.util.internal.PlatformDependent;
import java.time.Duration;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
                true,
                new ReleaseDelay(Duration.ofSeconds(2), true),
                null,
                Tracking.OFF,
                null,
                true));
  }

  @ParameterizedTest
  @CsvSource({
    "512m, 536870912",
    "2G, 2147483648",
    "512MiB, 536870912",
    "' 512 mb ', 536870912",
    "64k, 65536",
    "1.5g, 1610612736",
    "0.5 GB, 536870912",
    ".25G, 268435456",
    "0.1k, 102",
    "512Mi, 536870912",
    "2Gi, 2147483648",
    "3 megabytes, 3145728",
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
    "1.5s, PT1.5S",
    "2 sec, PT2S",
    "2 seconds, PT2S",
    "250 millis, PT0.25S",
    "5min, PT5M",
    "1 hour, PT1H",
    "1d, PT24H",
    "1m30s, PT1M30S",
    "'1 min 30 s', PT1M30S",
    "never,",
    "false,",
    "0, PT0S",
    "off,",
    "' OFF ',"
  })
  void delays(String text, Duration delay) {
    assertThat(with("releaseDelay", text).settings().releaseDelay())
        .isEqualTo(delay == null ? null : ReleaseDelay.exactly(delay));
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
    "maxDirectMemory, -1, 512MiB",
    "maxDirectMemory, 0, 512MiB",
    "maxDirectMemory, 1.5, 512MiB",
    "maxDirectMemory, '1,5G', 512MiB",
    "maxDirectMemory, 1g512m, 512MiB",
    "maxDirectMemory, 50%, 512MiB",
    "maxDirectMemory, 9223372036854775808, 512MiB",
    "maxDirectMemory, 17179869185G, 512MiB",
    "releaseDelay, 2, 500ms",
    "releaseDelay, -2s, 500ms",
    "releaseDelay, 1m30, 500ms",
    "releaseDelay, 1.5.5s, 500ms",
    "releaseDelay, 1 month, 500ms",
    "releaseDelay, 366d, 500ms",
    "releaseDelay, -PT2S, 500ms",
    "releaseDelay, 9223372036854775807h, 500ms",
    "releaseDelay, 99999999999999999999ms, 500ms",
    "releaseDelay, P366D, 500ms",
    "guard, paranoid, 'off, sampled, all'",
    "guard, true, 'off, sampled, all'",
    "wipe, on, 'off, zero, poison'",
    "nativeAccess, maybe, true or false"
  })
  void aBadValueNamesThePropertyTheValueAndTheForms(String name, String value, String forms) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> with(name, value))
        .withMessageContainingAll("io.ebb." + name, '"' + value + '"', forms);
  }

  @ParameterizedTest
  @CsvSource({
    "guard, false, off",
    "guard, none, off",
    "wipe, No, off",
    "leakTracking, false, off",
    "leakTracking, disabled, off",
    "leakTracking, simple, sampled",
    "leakTracking, advanced, sampled",
    "leakTracking, PARANOID, all",
    "nativeAccess, no, false"
  })
  void otherWordsForAChoice(String name, String word, String meant) {
    assertThat(with(name, word).settings()).isEqualTo(with(name, meant).settings());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "maxDirectMemory",
        "releaseDelay",
        "leakTracking",
        "guard",
        "wipe",
        "nativeAccess"
      })
  void anEmptyValueIsUnset(String name) {
    assertThat(with(name, "").settings()).isEqualTo(Rig.defaults().settings());
    assertThat(with(name, " ").settings()).isEqualTo(Rig.defaults().settings());
  }

  @Test
  void aLimitThatSeemsToLackItsUnitDrawsAWarning() {
    try (CapturedLog log = new CapturedLog("io.ebb")) {
      with("maxDirectMemory", "512k").settings();
      with("maxDirectMemory", "1073741824").settings();
      with("maxDirectMemory", "511").maxDirectMemory(1 << 30).settings();
      assertThat(log.lines()).isEmpty();

      assertThat(with("maxDirectMemory", "512").settings().maxDirectMemory()).isEqualTo(512);
      Rig.settings().maxDirectMemory(2047).settings();
      assertThat(log.lines()).hasSize(2);
      assertThat(log.lines().get(0)).contains("512 bytes", "unit", "io.ebb.maxDirectMemory=512m");
    }
  }

  @Test
  void theValuesCanBeCheckedWithoutNetty() {
    ChildJvm child =
        ChildJvm.of(CheckValues.class)
            .withoutJar("netty")
            .jvmArgs("-Dio.ebb.maxDirectMemory=512", "-Dio.ebb.typo=1", "-Dio.ebb.wipe=on");

    assertThat(child.run().output()).contains("IllegalArgumentException: io.ebb.wipe");
  }

  static final class CheckValues {
    public static void main(String[] args) {
      var unused = new EbbAllocator.Builder(System.getProperties());
    }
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
        .isEqualTo(ReleaseDelay.exactly(Duration.ZERO));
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
      with(typo, "x").settings();
      with(typo, "x").settings();
      assertThat(log.lines())
          .singleElement()
          .asString()
          .contains("io.ebb." + typo, "Did you mean io.ebb." + meant + "?");
    }
  }
}
