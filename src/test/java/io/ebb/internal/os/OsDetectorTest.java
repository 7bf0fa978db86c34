package io.ebb.internal.os;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OsDetectorTest {
  private static Os detect(String name, String architecture, String nativeAccess) {
    return OsDetector.detect(
        Map.of("os.name", name, "os.arch", architecture, "io.ebb.nativeAccess", nativeAccess)::get);
  }

  @ParameterizedTest
  @CsvSource({
    "Mac OS X, aarch64, '', Mac OS X on aarch64",
    "Windows 11, amd64, '', Windows 11 on amd64",
    "Linux, i386, '', Linux on i386",
    "Linux, mips64el, '', Linux on mips64el",
    "Linux, amd64, ' False ', io.ebb.nativeAccess is false"
  })
  void fallsBackAndKnowsWhy(String name, String architecture, String nativeAccess, String reason) {
    assertThat(((FallbackOs) detect(name, architecture, nativeAccess)).reason()).contains(reason);
  }

  @Test
  @EnabledOnOs(
      value = OS.LINUX,
      architectures = {"amd64", "aarch64"})
  void linuxGetsTheWayThatSuitsItsJava() {
    assertThat(detect("Linux", "amd64", "true").description())
        .endsWith(Runtime.version().feature() >= 22 ? "foreign function API" : "JNA");
  }

  @Test
  void anOsWithoutPagesKeepsThemAndSaysSo() {
    Os os = new FallbackOs("asked for");
    Region region = os.map(5000);
    region.bytes().put(0, (byte) 1);

    assertThat(os.givesPagesBack() || os.giveBack(region, 0, 2)).isFalse();
    assertThat(region.bytes().get(0)).isOne();
    assertThat(region.size()).isEqualTo(5000);
    assertThat(region.bytes().isDirect()).isTrue();
    assertThatIllegalArgumentException().isThrownBy(() -> os.giveBack(region, 0, 3));
  }
}
