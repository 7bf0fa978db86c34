package io.ebb.bench.measure.servers;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.bench.Outcome;
import io.ebb.bench.support.loopback.BitFlippingAllocator;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
@Tag("slow")
class ServersCommandTest {
  private static final String TINY =
      "servers --quick --warm-up 0 --load 300ms --idle 1ms --connections 4";

  @TempDir Path folder;

  @Test
  void measuresEveryWorkload() {
    Outcome outcome = Outcome.of(folder, TINY + " --allocators pooled");

    assertThat(outcome.status()).as(outcome.text()).isZero();
    assertThat(outcome.text().lines().filter(line -> line.startsWith("| pooled")))
        .hasSize(Protocol.values().length)
        .allMatch(row -> row.matches("\\| pooled +\\| +[1-9][\\d,.]* \\|.*\\d \\|"));
    assertThat(folder.resolve("servers.json")).content().contains("cpuMicrosPerRequest");
  }

  @Test
  void failsOnOneWrongBit() {
    Outcome outcome =
        Outcome.of(
            folder,
            TINY + " --workloads http --allocators " + BitFlippingAllocator.class.getName());

    assertThat(outcome.status()).isOne();
    assertThat(outcome.text()).contains("wrong byte");
  }

  @Test
  void callsADifferenceOnlyWhenEveryRoundAgrees() {
    assertThat(ServersReport.verdict(List.of(1.2, 1.1, 1.3))).startsWith("more CPU");
    assertThat(ServersReport.verdict(List.of(0.9, 0.8, 0.9))).startsWith("less CPU");
    assertThat(ServersReport.verdict(List.of(1.2, 0.99, 1.3))).endsWith("within the noise");
    assertThat(ServersReport.verdict(List.of(1.2, 1.3))).startsWith("too few rounds");
  }
}
