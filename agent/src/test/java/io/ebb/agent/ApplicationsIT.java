package io.ebb.agent;

import static io.ebb.agent.harness.Jars.AGENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Application;
import io.ebb.agent.harness.Certificate;
import io.ebb.agent.harness.Child;
import io.ebb.agent.harness.Echoes;
import io.ebb.agent.harness.Jars;
import io.ebb.agent.harness.Programs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real applications, unchanged, under the agent. */
class ApplicationsIT {
  private static final HttpClient HTTP = Echoes.client().build();
  private static final Pattern METER_VALUE = Pattern.compile("\"value\":([0-9.E]+)");

  private static Certificate certificate;

  private final int port = Application.freePort();
  private final String url = "http://127.0.0.1:" + port;

  /** Marks a test that only {@code scripts/applications} runs. */
  @Retention(RetentionPolicy.RUNTIME)
  @EnabledIfSystemProperty(named = "applications", matches = "all")
  private @interface Slow {}

  @BeforeAll
  static void makeACertificate(@TempDir Path folder) throws Exception {
    certificate = Certificate.in(folder);
  }

  @Test
  void vertx4ServesTlsOnEbb() throws Exception {
    vertxOverTls("vertx-4");
  }

  @Slow
  @Test
  void vertx5ServesTlsOnEbb() throws Exception {
    vertxOverTls("vertx-5");
  }

  private void vertxOverTls(String name) throws Exception {
    List<String> program =
        Programs.main(
            Jars.application(name),
            "VertxEcho",
            port,
            certificate.keyStore(),
            Certificate.PASSWORD);
    try (Application vertx = Application.start(List.of(AGENT), program)) {
      vertx.awaitListening(port);
      for (HttpClient.Version version : HttpClient.Version.values()) {
        HttpClient client =
            Echoes.client().version(version).sslContext(certificate.trusting()).build();
        Echoes.assertAllRight(client, "https://127.0.0.1:" + port);
      }
      vertx.assertRanOnEbb("io.netty", 0);
    }
  }

  @Slow
  @ParameterizedTest
  @ValueSource(strings = {"vertx-4", "vertx-5"})
  void vertxServesPlainHttpOnEbb(String name) throws Exception {
    assertEchoesOnEbb(List.of(AGENT), Programs.main(Jars.application(name), "VertxEcho", port));
  }

  @Test
  void theFlagBesideTheAgentChangesNothing() throws Exception {
    String classPath = Jars.join(Jars.application("vertx-5"), Jars.library());
    assertEchoesOnEbb(List.of(AGENT, FlagIT.FLAG), Programs.main(classPath, "VertxEcho", port));
  }

  @Slow
  @Test
  void quarkusRunsOnEbbWithItsOwnLogManager() throws Exception {
    List<String> output = assertEchoesOnEbb(List.of(AGENT), Programs.quarkus(port));
    assertThat(output).noneMatch(line -> line.contains("LogManager"));
  }

  private List<String> assertEchoesOnEbb(List<String> options, List<String> program)
      throws Exception {
    try (Application server = Application.start(options, program)) {
      server.awaitListening(port);
      Echoes.assertAllRight(HTTP, url + "/echo");
      server.assertRanOnEbb("io.netty", 0);
      return server.process.lines();
    }
  }

  @Slow
  @ParameterizedTest
  @ValueSource(strings = {"spring-3", "spring-4"})
  void aSpringFatJarRunsOnEbbAndItsNettyMetersFollowTheLoad(String name) throws Exception {
    List<String> program = Programs.spring(name, port, "--example.meters=true");
    try (Application spring = Application.start(List.of(AGENT), program)) {
      spring.awaitListening(port);
      Echoes.assertAllRight(HTTP, url + "/echo");

      List<String> meters =
          List.of(
              "reactor.netty.bytebuf.allocator.used.direct.memory",
              "netty.allocator.memory.used?tag=memory.type:direct");
      byte[] body = new byte[24 << 20];
      var answer =
          HTTP.sendAsync(
              Echoes.post(url + "/echo?waitMillis=5000", body),
              HttpResponse.BodyHandlers.ofByteArray());
      for (String meter : meters) {
        spring.process.await(meter + " to rise", () -> meter(meter) >= body.length);
      }
      assertThat(answer.get().body()).hasSameSizeAs(body);
      for (String meter : meters) {
        spring.process.await(meter + " to fall", () -> meter(meter) < body.length / 4.0);
      }
      spring.assertRanOnEbb("io.netty", 0);
    }
  }

  private double meter(String name) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url + "/actuator/metrics/" + name)).build();
    try {
      String json = HTTP.send(request, HttpResponse.BodyHandlers.ofString()).body();
      Matcher value = METER_VALUE.matcher(json);
      assertThat(value.find()).as("%s in %s", name, json).isTrue();
      return Double.parseDouble(value.group(1));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  @Slow
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theOpenTelemetryAgentMayComeFirstOrSecond(boolean first) throws Exception {
    List<String> options = new ArrayList<>(List.of(AGENT));
    options.add(first ? 0 : 1, "-javaagent:" + Jars.copied("opentelemetry-javaagent.jar"));
    for (String signal : List.of("traces", "metrics", "logs")) {
      options.add("-Dotel." + signal + ".exporter=none");
    }
    List<String> output =
        assertEchoesOnEbb(options, Programs.main(Jars.application("vertx-4"), "VertxEcho", port));
    assertThat(output).anyMatch(line -> line.contains("opentelemetry-javaagent - version"));
  }

  @Test
  void shadedGrpcRunsOnEbb() {
    try (Application grpc = grpc("grpc-shaded", "io.grpc.netty.shaded.io.grpc.netty", AGENT)) {
      grpc.assertRanOnEbb("io.grpc.netty.shaded.io.netty", 0);
    }
  }

  @Slow
  @Test
  void grpcRunsOnEbb() {
    try (Application grpc = grpc("grpc", "io.grpc.netty", AGENT)) {
      grpc.assertRanOnEbb("io.netty", 0);
    }
  }

  private static Application grpc(String name, String transport, String... options) {
    return roundTrips(
        List.of(options),
        Programs.main(
            Jars.application(name),
            "GrpcEcho",
            transport,
            certificate.pem(),
            certificate.pemKey()));
  }

  @Slow
  @Test
  void lettuceRunsOnEbb(@TempDir Path folder) {
    List<String> command = new ArrayList<>();
    command.add(System.getProperty("redis.server", "redis-server"));
    command.addAll(List.of("--bind", "127.0.0.1", "--port", Integer.toString(port)));
    command.addAll(List.of("--save", "", "--dir", folder.toString()));
    try (Child redis = new Child(command)) {
      redis.await("port " + port, () -> Application.isListening(port));
      List<String> program = Programs.main(Jars.application("lettuce"), "LettuceRoundTrip", port);
      try (Application lettuce = roundTrips(List.of(AGENT), program)) {
        lettuce.assertRanOnEbb("io.netty", 0);
      }
    }
  }

  @Slow
  @Test
  void arrowKeepsNettysArenasAndIsUnharmed() {
    List<String> options =
        List.of(AGENT, "--add-opens=java.base/java.nio=ALL-UNNAMED", "-Dio.netty.noUnsafe=false");
    List<String> program = Programs.main(Jars.application("arrow"), "ArrowRoundTrip");
    try (Application arrow = roundTrips(options, program)) {
      assertThat(arrow.figure("chunks")).isPositive();
      assertThat(arrow.figure("LiveBuffers")).isZero();
      assertThat(arrow.linesWith("Ebb is off")).isEmpty();
    }
  }

  /** Starts an application that checks its own bytes, and waits for its verdict. */
  private static Application roundTrips(List<String> options, List<String> program) {
    Application application = Application.start(options, program);
    try {
      Child process = application.process;
      process.await(
          "a verdict",
          () -> process.lines().stream().anyMatch(l -> l.matches("right: .*|Exception in .*")));
      assertThat(process.lines()).contains("right: 200 of 200");
      return application;
    } catch (AssertionError e) {
      application.close();
      throw e;
    }
  }
}
