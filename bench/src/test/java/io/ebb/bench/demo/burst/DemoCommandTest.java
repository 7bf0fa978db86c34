package io.ebb.bench.demo.burst;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.bench.Outcome;
import io.ebb.bench.support.loopback.BitFlippingAllocator;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class DemoCommandTest {
  private static final String TINY = "demo --quick --burst 8 --clients 8 --stay 1 --idle 0";

  @TempDir Path folder;

  @Test
  void drawsAChartAndATable() {
    Outcome outcome = Outcome.of(folder, TINY + " --allocators pooled");

    assertThat(outcome.status()).as(outcome.text()).isZero();
    assertThat(outcome.text())
        .containsPattern("\\d+ MiB before the burst")
        .contains("The messages still held are 1.0 MiB", "were right");
    assertThat(folder.resolve("demo.svg")).content().contains("<polyline");
  }

  @Test
  void failsOnOneWrongBit() {
    Outcome outcome =
        Outcome.of(folder, TINY + " --allocators " + BitFlippingAllocator.class.getName());

    assertThat(outcome.status()).isOne();
    assertThat(outcome.text()).contains("wrong byte");
  }

  @Test
  void refusesMoreStayersThanClients() {
    Outcome outcome = Outcome.of(folder, "demo --clients 3 --stay 4");

    assertThat(outcome.status()).isOne();
    assertThat(outcome.text()).contains("--stay is 4. Use a number from 0 to 3.");
  }
}
