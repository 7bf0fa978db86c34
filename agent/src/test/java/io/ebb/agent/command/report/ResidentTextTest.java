package io.ebb.agent.command.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.command.attach.Answer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ResidentTextTest {
  /** Takes pairs such as {@code directBytes=10}, in MiB. */
  private static Answer answer(String figures) {
    Map<String, String> fields = new HashMap<>();
    for (String pair : figures.split(" ", -1)) {
      String[] parts = pair.split("=", -1);
      fields.put(parts[0], "" + (Long.parseLong(parts[1]) << 20));
    }
    return new Answer(fields);
  }

  private static String text(String figures, Answer... others) {
    List<Answer> all = new ArrayList<>(List.of(others));
    all.add(answer("residentBytes=1000 javaHeapBytes=300 jvmDirectBytes=0 " + figures));
    return ResidentText.of(all).replaceAll(" +", " ");
  }

  @Test
  void thePartsAddUpOverAllAllocatorsAndCountNothingTwice() {
    assertThat(
            text(
                "directBytes=100 fallbackBytes=100 jvmDirectBytes=130 unpooledBeyondJvmBytes=20",
                answer("directBytes=50")))
        .contains("Ebb 150.0 MiB", "direct 50.0 MiB", "heap 300.0 MiB", "rest 500.0 MiB")
        .doesNotContain("grew");
  }

  @Test
  void clearsNettyOnlyIfNoDirectBufferCanExplainTheGrowth() {
    assertThat(text("residentGrowth=400 nettyGrowth=10")).contains("isn't in Netty's buffers");
    assertThat(text("residentGrowth=400 nettyGrowth=10", answer("nettyGrowth=300")))
        .endsWith("310.0 MiB is in Ebb and Unpooled.");
    assertThat(text("residentGrowth=400 jvmDirectBytes=390"))
        .endsWith("Look at the other direct buffers.");
  }

  @Test
  void anOlderLibraryGivesNoTable() {
    assertThat(ResidentText.of(List.of(answer("directBytes=50")))).isEmpty();
  }
}
