package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.Reports.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.command.Browser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page in Chromium, with markup in every name. scripts/check-command runs this. */
class PageCheck {
  @Test
  void namesStayTextAndTheChartsAreDrawnOffline(@TempDir Path folder) throws IOException {
    String html = Page.of(Reports.hostile(), MARKUP, ZonedDateTime.parse("2026-01-02T03:04:05Z"));

    try (Browser browser = new Browser(Files.writeString(folder.resolve("leaks.html"), html))) {
      assertThat(browser.texts("head > title")).containsExactly("Ebb leak report: " + MARKUP);
      assertThat(browser.texts(".trend")).containsExactly("growing by 60.0 KiB a minute", "steady");
      assertThat(browser.texts(".growing dd code"))
          .containsExactly(
              MARKUP + " (" + MARKUP + ")", "example.Shop.buy(Shop.java:7)", MARKUP, MARKUP);
      assertThat(browser.texts("li")).containsExactly(MARKUP);
      assertThat(browser.texts("img, script")).isEmpty();
      assertThat(browser.widthOf(".growing polyline")).isGreaterThan(200);

      assertThat(browser.pointAtFlame(1)).contains("Shop.buy:7 (example)", "20,480 bytes");
      assertThat(browser.pointAtFlame(2)).contains("<img src=x onerror=");
      assertThat(browser.errors()).isEmpty();
    }
  }

  /** The frame loads in a process of its own, and its script often runs before it has a size. */
  @Test
  void theFlameGraphIsDrawnOnceItsFrameHasASize(@TempDir Path folder) throws IOException {
    String html =
        Page.of(Reports.hostile(), "shop", ZonedDateTime.parse("2026-01-02T03:04:05Z"))
            .replace("<iframe ", "<iframe style=\"display: none\" ");

    try (Browser browser = new Browser(Files.writeString(folder.resolve("leaks.html"), html))) {
      browser.removeStyle("iframe");

      assertThat(browser.pointAtFlame(1)).contains("Shop.buy:7 (example)");
      assertThat(browser.errors()).isEmpty();
    }
  }
}
