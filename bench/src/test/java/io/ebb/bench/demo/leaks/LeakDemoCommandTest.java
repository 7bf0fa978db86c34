package io.ebb.bench.demo.leaks;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.bench.Outcome;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
@Tag("slow")
class LeakDemoCommandTest {
  @Test
  void namesTheCulpritOfEachPlantedBug() {
    Outcome outcome = Outcome.of("leak-demo");

    assertThat(outcome.status()).as(outcome.text()).isZero();
    assertThat(outcome.text())
        .containsSubsequence("leakReport()", "RefundHandler", "2. A view")
        .containsSubsequence(
            "InternalError", "OrderDecoder.channelRead0", "OrderHandler.channelRead");
  }
}
