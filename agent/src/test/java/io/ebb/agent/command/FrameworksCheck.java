package io.ebb.agent.command;

import static io.ebb.agent.command.Outcome.ebb;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Application;
import io.ebb.agent.harness.Echoes;
import io.ebb.agent.harness.Jars;
import io.ebb.agent.harness.Programs;
import io.ebb.testing.Child;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A WebFlux gateway with each bug in turn, and a gRPC server, at default settings under the agent.
 * Each gets one {@code leaks} command after 70 s of load. scripts/check-command runs this, and it
 * leaves the reports and the pages in target.
 */
class FrameworksCheck {
  private static final List<String> BUGS =
      List.of("NONE", "REJECTED_BODY", "FILTERED", "TIMEOUT", "UNBOUNDED", "UNREAD");
  private static final List<String> ROUTES = List.of("/orders", "/prices", "/report", "/status");
  private static final int REQUESTS_A_ROUTE = 70_000 / 80;
  private static final Map<String, Child> SERVERS = new LinkedHashMap<>();
  private static final Map<String, String> REPORTS = new HashMap<>();

  @BeforeAll
  @Timeout(600)
  static void runThemSideBySide() throws Exception {
    Map<String, Integer> ports = new HashMap<>();
    for (String bug : BUGS) {
      ports.put(bug, Application.freePort());
      List<String> java = new ArrayList<>(List.of(Jars.AGENT));
      java.addAll(Programs.spring("spring-4", ports.get(bug), "--example.bug=" + bug));
      SERVERS.put(bug, Child.java(java));
      SERVERS.get(bug).await("its port", () -> Application.isListening(ports.get(bug)));
    }
    for (boolean heeds : List.of(false, true)) {
      List<String> java = new ArrayList<>(List.of(Jars.AGENT));
      java.addAll(
          Programs.main(
              Jars.application("grpc-shaded"),
              "GrpcFeed",
              "io.grpc.netty.shaded.io.grpc.netty",
              heeds));
      SERVERS.put(heeds ? "GRPC" : "GRPC_NOT_READY", Child.java(java));
    }
    load(ports.values());
  }

  private static void load(Collection<Integer> ports) throws Exception {
    CountDownLatch sent = new CountDownLatch(REQUESTS_A_ROUTE * ROUTES.size() * ports.size());
    HttpClient client = Echoes.client().build();
    ScheduledExecutorService clients = Executors.newSingleThreadScheduledExecutor();
    List<Socket> slowClients = new ArrayList<>();
    try {
      for (int port : ports) {
        slowClients.addAll(List.of(askAndNeverRead(port), askAndNeverRead(port)));
        for (String route : ROUTES) {
          String url = "http://127.0.0.1:" + port + route;
          HttpRequest request =
              route.equals("/orders")
                  ? Echoes.post(url, new byte[8000])
                  : HttpRequest.newBuilder(URI.create(url)).build();
          var unused =
              clients.scheduleAtFixedRate(
                  () -> sendAndCount(client, request, sent), 0, 80, TimeUnit.MILLISECONDS);
        }
      }
      sent.await();
      for (String bug : SERVERS.keySet()) {
        REPORTS.put(bug, ebb("leaks", "" + SERVERS.get(bug).pid()).text());
      }
      for (String bug : SERVERS.keySet()) {
        saveTheReport(bug);
      }
    } finally {
      clients.shutdownNow();
      for (Socket socket : slowClients) {
        socket.close();
      }
    }
  }

  private static void sendAndCount(HttpClient client, HttpRequest request, CountDownLatch sent) {
    sent.countDown();
    var unused = client.sendAsync(request, HttpResponse.BodyHandlers.discarding());
  }

  private static Socket askAndNeverRead(int port) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket
        .getOutputStream()
        .write("GET /feed HTTP/1.1\r\nHost: gateway\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
    return socket;
  }

  private static void saveTheReport(String bug) throws IOException {
    String pid = Long.toString(SERVERS.get(bug).pid());
    Files.writeString(Path.of("target", "framework-" + bug + ".txt"), REPORTS.get(bug));
    ebb(
            "leaks",
            pid,
            "--html",
            Path.of("target", "framework-" + bug + ".html").toAbsolutePath().toString())
        .text();
  }

  @AfterAll
  static void endThem() {
    SERVERS.values().forEach(Child::close);
  }

  private static String verdict(String bug) {
    return REPORTS.get(bug).lines().findFirst().orElseThrow();
  }

  private static String firstAdvice(String bug) {
    return REPORTS.get(bug).lines().filter(it -> it.startsWith("Next:")).findFirst().orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"NONE", "GRPC"})
  void aHealthyServerIsClearedAndNoLineIsMarked(String server) {
    assertThat(verdict(server)).isEqualTo("No sign of a leak.");
    assertThat(REPORTS.get(server)).doesNotContain("your code");
  }

  @Test
  void aRejectedBodyIsNamedByTheLineThatReadItAndItsRequest() {
    assertThat(verdict("REJECTED_BODY")).contains("example.Gateway.authorize(", "\"POST /orders\"");
  }

  @Test
  void aFilteredChunkIsNamedByTheFilterAndTheUpstreamRequest() {
    assertThat(verdict("FILTERED"))
        .contains("example.Gateway.isWanted(", "\"outgoing GET /upstream/prices/{id}\"");
    assertThat(firstAdvice("FILTERED")).contains("doOnDiscard");
    assertThat(REPORTS.get("FILTERED")).doesNotContain("secret", "HeadContext");
  }

  @ParameterizedTest
  @CsvSource({
    "TIMEOUT, report, doOnDiscard",
    "UNBOUNDED, feed, a bound",
    "UNREAD, status, Subscribe to every body"
  })
  void whatTheProgramNeverReadIsNamedByItsUpstreamRequest(String bug, String route, String advice) {
    assertThat(verdict(bug))
        .contains("\"outgoing GET /upstream/" + route + "\"")
        .doesNotContain("example.");
    assertThat(REPORTS.get(bug)).contains(advice).doesNotContain("reactiveBridge");
  }

  @Test
  void aStreamThatIgnoresItsReadinessIsABacklogWithItsPeerAndMethod() {
    assertThat(verdict("GRPC_NOT_READY"))
        .contains("slow peer", "GrpcFeed.publish(", "/example.Prices/Watch", "127.0.0.1:");
    assertThat(REPORTS.get("GRPC_NOT_READY")).contains("isReady()").doesNotContain("Release");
  }
}
