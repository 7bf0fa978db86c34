package io.ebb.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Application;
import io.ebb.agent.harness.Certificate;
import io.ebb.agent.harness.Echoes;
import io.ebb.agent.harness.Jars;
import io.ebb.agent.harness.Programs;
import java.net.http.HttpClient;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Vert.x with the library on its class path and Netty's flag, and with no agent. */
class FlagIT {
  static final String FLAG = "-Dio.netty.bootstrap.extensions=serviceload";

  private final int port = Application.freePort();

  @ParameterizedTest
  @ValueSource(strings = {"vertx-4", "vertx-5"})
  void vertxIsLeftAloneAndLeaksNothing(String name) throws Exception {
    assertLeftAlone(name, Echoes.client().build(), "http", port);
  }

  @Test
  void underJdkTlsNoLineClaimsThatEbbIsOn(@TempDir Path folder) throws Exception {
    Certificate certificate = Certificate.in(folder);
    HttpClient client = Echoes.client().sslContext(certificate.trusting()).build();
    assertLeftAlone("vertx-4", client, "https", port, certificate.keyStore(), Certificate.PASSWORD);
  }

  private void assertLeftAlone(String name, HttpClient client, String scheme, Object... arguments)
      throws Exception {
    String classPath = Jars.join(Jars.application(name), Jars.library());
    // The bodies add up to more than this limit, so a leak would stop the server.
    List<String> options = List.of(FLAG, "-Dio.ebb.maxDirectMemory=1m");
    try (Application vertx =
        Application.start(options, Programs.main(classPath, "VertxEcho", arguments))) {
      vertx.awaitListening(port);
      Echoes.assertAllRight(client, scheme + "://127.0.0.1:" + port);

      assertThat(vertx.figure("chunks")).isPositive();
      assertThat(vertx.linesWith("Ebb leaves Vert.x's channels")).hasSize(1);
      assertThat(vertx.linesWith("Ebb is on")).isEmpty();
    }
  }
}
