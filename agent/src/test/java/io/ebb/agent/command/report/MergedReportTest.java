package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.Reports.answer;
import static io.ebb.agent.command.report.Reports.site;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MergedReportTest {
  private static Report merge(Map<String, Object> one, Map<String, Object> other) {
    return new MergedReport(List.of(answer("one", one), answer("other", other))).read();
  }

  @Test
  void ranksTheSitesOfAllAllocatorsTogether() {
    Report report =
        merge(
            Map.of(
                "sites",
                List.of(
                    site(Map.of("hint", "slow", "trend", "GROWING", "bytesPerSecond", 1)),
                    site(Map.of("hint", "large", "bytes", 1 << 30)))),
            Map.of(
                "sites",
                List.of(
                    site(Map.of("hint", "fast", "trend", "GROWING", "bytesPerSecond", 9)),
                    site(Map.of("hint", "proven", "evidence", "COLLECTED")),
                    site(Map.of("hint", "small")))));

    assertThat(report.sites())
        .map(site -> site.allocator() + " " + site.hint())
        .containsExactly("other fast", "one slow", "other proven", "one large", "other small");
  }

  @Test
  void addsUpTheFiguresAndKeepsTheWorseNews() {
    Report report =
        merge(
            Map.of("history", List.of(10), "tracking", "all", "advice", List.of("a", "b")),
            Map.of("history", List.of(1, 2, 3), "secondsToLimit", 60, "advice", List.of("b", "c")));

    assertThat(report.liveBytes()).isEqualTo(2048);
    assertThat(report.history()).containsExactly(1L, 2L, 13L);
    assertThat(report.tracking()).isEqualTo("sampled");
    assertThat(report.secondsToLimit()).isEqualTo(60);
    assertThat(report.advice()).containsExactly("a", "b", "c");
  }

  @Test
  void theJsonIsAsciiAndKeepsNullsAndUnknownFields() {
    String text = "é😀\u202e\n\\";
    String json = new MergedReport(List.of(answer("one", Map.of("newField", text)))).toJson();

    assertThat(json).matches("[ -~]+").contains("\"secondsToLimit\":null");
    assertThat(JsonParser.parseString(json).getAsJsonObject().get("newField").getAsString())
        .isEqualTo(text);
  }
}
