package io.ebb.bench.demo.soak;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.bench.Outcome;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
@Tag("slow")
class SoakCommandTest {
  private static final String TINY = "soak --duration 1.5s --peak 16 --connections 6";
  private static final String PROMPT_EBB = " --allocators ebb[io.ebb.releaseDelay=100ms]";

  @TempDir Path folder;

  @Test
  void passesASoundServer() {
    Outcome outcome = Outcome.of(folder, TINY + PROMPT_EBB + " --slack 256");

    assertThat(outcome.status()).as(outcome.text()).isZero();
    assertThat(outcome.text()).contains("PASSED").doesNotContain("FAILED", " 0 remote frees");
    assertThat(folder.resolve("soak.svg")).content().contains("live buffers");
  }

  @Test
  void failsOnOneWrongBit() {
    Outcome outcome = Outcome.of(folder, "soak --duration 30s --plant wrong_byte");

    assertThat(outcome.status()).isOne();
    assertThat(outcome.text()).containsPattern("every byte.*FAILED").contains("wrong byte");
  }

  @Test
  void failsOnALiveBuffer() {
    Outcome outcome = Outcome.of(folder, TINY + PROMPT_EBB + " --plant leak --settle 0");

    assertThat(outcome.status()).isOne();
    assertThat(outcome.text())
        .containsPattern("every byte.*ok")
        .containsPattern("live buf.*FAILED");
  }

  @Test
  void failsWhenMemoryStays() {
    Outcome outcome =
        Outcome.of(
            folder, TINY + " --allocators ebb[io.ebb.releaseDelay=off] --settle 0 --slack 1");

    assertThat(outcome.status()).isOne();
    assertThat(outcome.text())
        .containsPattern("held memory.*FAILED")
        .containsPattern("resident memory.*FAILED");
  }
}
