package io.ebb.agent.command.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.command.attach.Answer;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StatusTextTest {
  private static String status(long live, long held, long handedOut, long cached, long empty) {
    return StatusText.of(
            new Answer(
                Map.of(
                    "liveBytes", "" + live,
                    "heldBytes", "" + held,
                    "directBytes", "" + held,
                    "handedOutBytes", "" + handedOut,
                    "cachedBytes", "" + cached,
                    "emptyBytes", "" + empty,
                    "liveBuffers", "1",
                    "givenBackBytes", "1048575",
                    "maxDirectMemory", "" + Long.MAX_VALUE,
                    "refusals", "0")))
        .replaceAll(" +", " ");
  }

  @Test
  void thePartsAddUpToWhatIsHeld() {
    assertThat(status(100, 1000, 150, 40, 300))
        .contains("not live 900 B", "pages 300 B", "cached 40 B", "rounding 10 B", "pinned 550 B")
        .contains("given back 1.0 MiB", "limit 8.0 EiB");
  }

  @Test
  void figuresFromDifferentMomentsGiveNoNegativePart() {
    assertThat(status(900, 1000, 500, 400, 60))
        .contains("not live 100 B", "pages 60 B", "cached 40 B", "rounding 0 B", "pinned 0 B");
  }
}
