package io.ebb.internal.diagnostics.backlog;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.names.SharedNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BacklogsTest {
  private static final long MIB = 1 << 20;

  private final List<Function<String, @Nullable Object>> queues = new ArrayList<>();
  private final Backlogs backlogs = new Backlogs();

  @BeforeEach
  void watch() {
    backlogs.watch(() -> queues);
  }

  private Map<String, Object> behind(long bytes, String address) {
    Map<String, Object> facts = new HashMap<>();
    facts.put(SharedNames.QUEUE_BYTES, bytes);
    facts.put(SharedNames.QUEUE_REMOTE, address);
    facts.put(SharedNames.QUEUE_BEHIND_NANOS, Long.MAX_VALUE);
    facts.put(SharedNames.QUEUE_IS_OPEN, true);
    facts.put(SharedNames.QUEUE_IS_STREAM, false);
    facts.put(SharedNames.QUEUE_HIGH_WATER_MARK, 65_536);
    queues.add(facts::get);
    return facts;
  }

  @Test
  void listsTheLargestAndCountsAll() {
    for (int i = 1; i <= 7; i++) {
      behind(i * MIB, "peer" + i);
    }
    assertThat(backlogs.survey().text())
        .containsSubsequence("28.0 MiB in 7 connections", "peer7", "peer3")
        .doesNotContain("peer2")
        .containsOnlyOnce("Next:");
  }

  @Test
  void leavesOutAMomentaryBacklogAClosedChannelAndOneThatFails() {
    behind(MIB, "a large response").put(SharedNames.QUEUE_BEHIND_NANOS, 1000L);
    behind(MIB, "closed").put(SharedNames.QUEUE_IS_OPEN, false);
    behind(MIB, "broken").remove(SharedNames.QUEUE_IS_OPEN);

    assertThat(backlogs.survey().text()).isEmpty();
  }

  @Test
  void givesNoAdviceToAWriterThatStoppedNearTheWaterMark() {
    behind(80_000, "slow");

    assertThat(backlogs.survey().text()).contains("slow").doesNotContain("Next:");
  }

  @Test
  void anAddressStaysText() {
    behind(MIB, "a\n\"\u001b");

    BacklogReport report = backlogs.survey();
    assertThat(List.of(report.text(), report.jsonFields()))
        .allMatch(text -> text.contains("\"a\\u000a\\\"\\u001b\""));
  }

  @Test
  void aRefusalBlamesOnlyABacklogThatHasHalfOfTheMemory() {
    behind(MIB, "slow");

    assertThat(backlogs.explainRefusal(3 * MIB, 0)).isEmpty();
    assertThat(backlogs.explainRefusal(2 * MIB, 0)).contains("backlog").doesNotContain("slow");
  }

  @Test
  void aStalledPeerGetsAdviceWhereVertxQueuesBehindIt() {
    behind(80_000, "slow").put(SharedNames.QUEUE_UNWRITABLE_NANOS, Duration.ofMinutes(1).toNanos());
    Backlogs inVertx = new Backlogs(() -> true);
    inVertx.watch(() -> queues);

    assertThat(inVertx.survey().text()).contains("writeQueueFull()");
    assertThat(backlogs.survey().text()).doesNotContain("Next:");
  }
}
