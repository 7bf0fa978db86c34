package io.ebb.agent;

import static io.ebb.agent.harness.Jars.AGENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.agent.harness.Application;
import io.ebb.agent.harness.Certificate;
import io.ebb.agent.harness.Echoes;
import io.ebb.agent.harness.Jars;
import io.ebb.agent.harness.Programs;
import io.ebb.agent.programs.MetersProgram;
import io.ebb.agent.programs.TrimProgram;
import io.ebb.testing.Child;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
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
import org.junit.jupiter.params.provider.CsvSource;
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

  @Slow
  @ParameterizedTest
  @ValueSource(strings = {"spring-3", "spring-4"})
  void aSpringApplicationShowsEbbToPrometheusWithNoCode(String name) throws Exception {
    List<String> options = List.of(AGENT, "-Dio.ebb.maxDirectMemory=128m");
    try (Application spring = Application.start(options, springWithPrometheus(name))) {
      spring.awaitListening(port);
      assertPrometheusFollowsTheLoad(
          spring,
          url + "/actuator/prometheus",
          "ebb_memory_live_bytes{allocator=\"io.netty\"}",
          "ebb_memory_held_bytes{allocator=\"io.netty\",memory_type=\"direct\"}",
          "ebb_memory_max_bytes{allocator=\"io.netty\",memory_type=\"direct\"}");
      assertThat(spring.linesWith(" WARN ")).as("warnings in its log").isEmpty();
    }
  }

  private List<String> springWithPrometheus(String name) {
    List<String> program = new ArrayList<>(Programs.spring(name, port));
    program.replaceAll(word -> word.replace("include=metrics", "include=prometheus"));
    return program;
  }

  @Slow
  @Test
  void theJmxExporterShowsEbbWithItsDefaultRules(@TempDir Path folder) throws Exception {
    String address = "127.0.0.1:" + Application.freePort();
    Path noRules = Files.writeString(folder.resolve("exporter.yaml"), "{}");
    List<String> options =
        List.of(
            "-javaagent:" + tool("jmx_prometheus_javaagent-1.0.1") + "=" + address + ":" + noRules,
            AGENT,
            "-Dio.ebb.maxDirectMemory=128m");
    // This exporter's own Prometheus client would clash with the application's.
    List<String> program =
        Programs.spring("spring-4", port, "--management.prometheus.metrics.export.enabled=false");
    try (Application spring = Application.start(options, program)) {
      spring.awaitListening(port);
      assertPrometheusFollowsTheLoad(
          spring,
          "http://" + address + "/metrics",
          "io_ebb_EbbAllocator_LiveBytes{name=\"io.netty\"}",
          "io_ebb_EbbAllocator_UsedDirectMemory{name=\"io.netty\"}",
          "io_ebb_EbbAllocator_MaxDirectMemory{name=\"io.netty\"}");
    }
  }

  private void assertPrometheusFollowsTheLoad(
      Application server, String page, String live, String held, String limit) throws Exception {
    Echoes.assertAllRight(HTTP, url + "/echo");
    server.process.await(limit, () -> series(page, limit) == 128 << 20);
    byte[] body = new byte[24 << 20];
    var answer =
        HTTP.sendAsync(
            Echoes.post(url + "/echo?waitMillis=5000", body),
            HttpResponse.BodyHandlers.ofByteArray());
    for (String name : List.of(live, held)) {
      server.process.await(name + " to rise", () -> series(page, name) >= body.length);
    }
    assertThat(answer.get().body()).hasSameSizeAs(body);
    for (String name : List.of(live, held)) {
      server.process.await(name + " to fall", () -> series(page, name) < body.length / 4.0);
    }
    server.assertRanOnEbb("io.netty", 0);
  }

  /** Not a number, if the page lacks it. */
  private static double series(String page, String name) {
    return get(page)
        .lines()
        .filter(line -> line.startsWith(name + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
        .findAny()
        .orElse(Double.NaN);
  }

  private static String tool(String name) {
    return Jars.built("spring-4", "tools/" + name + ".jar").toString();
  }

  /** Runs one of {@code MetersProgram}'s cases. */
  private static List<String> meters(String classPath, String... arguments) {
    List<String> line = new ArrayList<>(List.of(AGENT, "-Dio.ebb.releaseDelay=off"));
    line.add("-Dio.netty.jfr.enabled=false"); // Its listener for JFR would pin its loader.
    line.addAll(List.of("-cp", Jars.join(classPath, Jars.programs())));
    line.add(MetersProgram.class.getName());
    line.addAll(List.of(arguments));
    return Child.run(line.toArray(String[]::new));
  }

  private static String micrometer() {
    return tool("micrometer-core-1.9.17");
  }

  @Slow
  @Test
  void theAgentsMetersAreTheBindersAndMakeWayForIt() {
    assertThat(meters(Jars.join(Jars.netty(), Jars.library(), micrometer()), "bindLate"))
        .contains("before: 15 of [io.netty]", "after: 15 of [null]", "otherwise equal: true");
  }

  @Slow
  @Test
  void filtersThatComeAfterTheFirstBufferApplyToTheAgentsMeters() {
    assertThat(meters(Jars.join(Jars.netty(), micrometer()), "configureLate"))
        .contains("meters: 12 of [io.netty]", "all tagged: true");
  }

  @Slow
  @Test
  void theAgentAddsNoMetersToThoseThatTheApplicationHasBound() {
    assertThat(meters(Jars.join(Jars.netty(), Jars.library(), micrometer()), "bindEarly"))
        .contains("meters: 15 of [null]");
  }

  @Slow
  @Test
  void eachNettyHasItsMetersUntilItIsUndeployed() {
    assertThat(meters(micrometer(), "undeploy", Jars.join(Jars.netty(), Jars.programs())))
        .contains(
            "both: 30 of [io.netty, io.netty-2]", "collected: true", "left: 15 of [io.netty]");
  }

  @Slow
  @Test
  void anApplicationWithItsOwnMicrometerIsCollected() {
    String tenant = Jars.join(Jars.netty(), micrometer(), Jars.programs());
    assertThat(meters(micrometer(), "undeployWithMicrometer", tenant))
        .contains("its own: 15", "collected: true");
  }

  @Slow
  @Test
  void aMicrometerThatIsTooOldGetsOneLineAndNoMeters() {
    assertThat(meters(Jars.join(Jars.netty(), tool("micrometer-core-1.0.11")), "allocate"))
        .contains("meters: 0 of []")
        .filteredOn(line -> line.contains("Micrometer"))
        .singleElement()
        .asString()
        .contains("older than 1.1");
  }

  @Slow
  @ParameterizedTest
  @CsvSource({"5.0.0, pages go back: true", "4.5.2, JNA is older than version 5"})
  void theLibraryTakesAnyJna5AndNamesAnOlderOne(String version, String expected) {
    assumeTrue(Child.featureVersion() < 22, "a newer Java needs no JNA");
    String classPath =
        Jars.join(tool("jna-" + version), Jars.library(), Jars.netty(), Jars.programs());
    assertThat(Child.run("-cp", classPath, TrimProgram.class.getName()))
        .anyMatch(line -> line.contains(expected))
        .noneMatch(line -> line.contains("noexec"));
  }

  private double meter(String name) {
    String json = get(url + "/actuator/metrics/" + name);
    Matcher value = METER_VALUE.matcher(json);
    assertThat(value.find()).as("%s in %s", name, json).isTrue();
    return Double.parseDouble(value.group(1));
  }

  private static String get(String page) {
    HttpRequest request = HttpRequest.newBuilder(URI.create(page)).build();
    try {
      return HTTP.send(request, HttpResponse.BodyHandlers.ofString()).body();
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
    try (Child unused = redisIn(folder)) {
      List<String> program = Programs.main(Jars.application("lettuce"), "LettuceRoundTrip", port);
      try (Application lettuce = roundTrips(List.of(AGENT), program)) {
        lettuce.assertRanOnEbb("io.netty", 0);
      }
    }
  }

  @Slow
  @Test
  void lettucesGrownBuffersAreExplainedAndItsOpenConnectionsFailNoBuild(@TempDir Path folder) {
    List<String> java = new ArrayList<>(List.of(AGENT, "-Dio.ebb.failOnLeak=true"));
    java.addAll(Programs.main(Jars.application("lettuce"), "LettuceLargeValue", port));
    try (Child unused = redisIn(folder);
        Child lettuce = Child.java(java)) {
      lettuce.awaitLine("all read");
      lettuce.await(
          "the verdict",
          () ->
              Child.run("-jar", Jars.agent(), "leaks", "" + lettuce.pid())
                  .toString()
                  .contains("grew once and are now nearly empty"));

      lettuce.send("");
      assertThat(lettuce.exitStatus()).as(lettuce::toString).isZero();
    }
  }

  private Child redisIn(Path folder) {
    List<String> command = new ArrayList<>();
    command.add(System.getProperty("redis.server", "redis-server"));
    command.addAll(List.of("--bind", "127.0.0.1", "--port", Integer.toString(port)));
    command.addAll(List.of("--save", "", "--dir", folder.toString()));
    Child redis = new Child(command);
    redis.await("port " + port, () -> Application.isListening(port));
    return redis;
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
