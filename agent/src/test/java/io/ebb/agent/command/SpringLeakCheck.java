package io.ebb.agent.command;

import static io.ebb.agent.command.Outcome.ebb;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.ebb.agent.harness.Application;
import io.ebb.agent.harness.Echoes;
import io.ebb.agent.harness.Jars;
import io.ebb.agent.harness.Programs;
import io.ebb.testing.Child;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * The manual's way from the symptom to the line, in a Spring Boot jar whose filter leaks on one
 * request in 500. scripts/check-command runs this, and it leaves the page and its picture in
 * target.
 */
class SpringLeakCheck {
  private static final Pattern ADVICE = Pattern.compile("`java -jar ebb-agent.jar (track [^`]+)`");
  private static final Pattern CULPRIT_FIRST =
      Pattern.compile("(?s)\n1\\. (?:(?!\n\n).)*example\\.AuditFilter\\.filter\\S+ <- your code");

  private final HttpClient client = Echoes.client().build();
  private final int port = Application.freePort();

  @Test
  @Timeout(600)
  void theReportOrItsAdviceLeadsToTheFilter() throws Exception {
    List<String> java = new ArrayList<>(List.of(Jars.AGENT));
    java.addAll(Programs.spring("spring-4", port, "--example.leak=true"));
    try (Child spring = Child.java(java)) {
      spring.await("its port", () -> Application.isListening(port));
      String pid = Long.toString(spring.pid());
      send(1000);

      // Sampling may have caught a leaked buffer by now or not. The advice must hold either way.
      Matcher advice = ADVICE.matcher(ebb("leaks", pid).text());
      assertThat(advice.find()).as("the report says what to run").isTrue();
      assertThat(ebb(advice.group(1).split(" ", -1)).text()).contains("Tracking is all");
      send(1000);

      String report = "";
      for (int round = 0; round < 20 && !CULPRIT_FIRST.matcher(report).find(); round++) {
        Thread.sleep(2000); // A buffer counts once it is 5 seconds old.
        report = ebb("leaks", pid).text();
      }
      assertThat(report).containsPattern(CULPRIT_FIRST);
      assertThePageAndTheJsonAgree(pid);
    }
  }

  private static void assertThePageAndTheJsonAgree(String pid) throws Exception {
    Path page = Path.of("target", "leaks.html").toAbsolutePath();
    JsonArray sites =
        ebb("leaks", pid, "--json", "--html", "" + page).json().getAsJsonArray("sites");
    JsonObject first = sites.get(0).getAsJsonObject();
    String frame =
        first.getAsJsonArray("stack").get(first.get("applicationFrame").getAsInt()).getAsString();
    assertThat(frame).contains("example.AuditFilter.filter(AuditFilter.java:");

    try (Browser browser = new Browser(page)) {
      browser.photograph(page.resolveSibling("leaks.png"));
      assertThat(browser.texts(".site:first-of-type code")).contains(frame);
      assertThat(browser.errors()).isEmpty();
    }
  }

  private void send(int requests) throws Exception {
    HttpRequest request = Echoes.post("http://127.0.0.1:" + port + "/echo", new byte[100]);
    for (int i = 0; i < requests; i++) {
      assertThat(client.send(request, HttpResponse.BodyHandlers.discarding()).statusCode())
          .isEqualTo(200);
    }
  }
}
