package io.ebb.bench.measure.sockets;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.bench.Outcome;
import io.ebb.bench.support.loopback.BitFlippingAllocator;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
@Tag("slow")
class SocketsCommandTest {
  private static final String TINY = "sockets --quick --warmup-turns 0 --turns 1";

  @TempDir Path folder;

  @Test
  void everyRowGetsItsBytesBackFromEbb() {
    Outcome outcome = Outcome.of(folder, TINY + " --allocators ebb");

    assertThat(outcome.status()).as(outcome.text()).isZero();
    for (SocketRow row : SocketRow.values()) {
      assertThat(outcome.text()).containsPattern("\\| " + row + " +\\| +ebb \\| +~?[1-9]");
    }
    assertThat(folder.resolve("sockets.json")).content().contains("pageFaults");
  }

  @ParameterizedTest
  @ValueSource(strings = {"broker-large", "uploads"})
  void failsOnOneWrongBit(String row) {
    Outcome outcome =
        Outcome.of(
            folder,
            TINY + " --rows " + row + " --allocators " + BitFlippingAllocator.class.getName());

    assertThat(outcome.status()).isOne();
    assertThat(outcome.text()).contains("wrong byte");
  }
}
