package io.ebb.agent.command.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What needs no browser. {@link PageCheck} has the rest. */
class PageTest {
  private static final ZonedDateTime TIME = ZonedDateTime.parse("2026-01-02T03:04:05Z");

  private static String page(Map<String, Object> report) {
    return Page.of(new MergedReport(List.of(Reports.answer("one", report))).read(), "shop", TIME);
  }

  @Test
  void foreignTextOpensNoElement() {
    assertThat(Page.of(Reports.hostile(), Reports.MARKUP, TIME))
        .doesNotContain("<img", "<script", "</script", "<!--")
        .contains("&lt;img src=x", "{{sites}}$1&amp;lt;\\");
  }

  @Test
  void spellsOutWhatCannotBeSeen() {
    assertThat(page(Map.of("sites", List.of(Reports.site(Map.of("hint", "a\u202eb\nc"))))))
        .contains("a\\u202eb\\u000ac");
  }

  @Test
  void anEmptyReportSaysSoInPlaceOfCharts() {
    assertThat(page(Map.of("tracking", "off")))
        .contains("Tracking is off", "No site holds", "No tracked buffer is live")
        .doesNotContain("<svg", "<iframe");
  }

  @ParameterizedTest
  @CsvSource({
    "GROWING, OLD, 1 site is growing",
    "UNKNOWN, COLLECTED, 1 site has leaked",
    "UNKNOWN, OLD, 'Some buffers are old, with no trend yet'",
    "STEADY, OLD, No site shows growth"
  })
  void theHeadlineClaimsNoMoreThanIsKnown(String trend, String evidence, String headline) {
    Map<String, Object> site = Reports.site(Map.of("trend", trend, "evidence", evidence));
    assertThat(page(Map.of("sites", List.of(site)))).contains("<h1>" + headline + "</h1>");
  }

  @Test
  void aChartStartsAtZeroAndEndsNow() {
    assertThat(Chart.of(List.of(1024L, 1024L, 2048L), 90_000))
        .contains("<polyline points=\"66.0,50.0 231.0,50.0 396.0,10.0\"", "3 min ago", "2.0 KiB");
  }

  @ParameterizedTest
  @CsvSource({
    "example.Shop.buy(Shop.java:7), Shop.buy:7 (example)",
    "app/shop@1.2/a.b.Shop$Cart.<init>(Shop.java:7), Shop$Cart.<init>:7 (a.b)",
    "java.base/java.lang.Thread.run(Unknown Source), Thread.run (java.lang)",
    "Shop.main(Native Method), Shop.main",
    "</script><!--, <?script><?--"
  })
  void aFlameIsNamedForItsMethodFirst(String frame, String name) {
    assertThat(Flames.name(frame)).isEqualTo(name);
  }
}
