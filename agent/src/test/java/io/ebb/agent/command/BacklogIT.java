package io.ebb.agent.command;

import static io.ebb.agent.command.Outcome.ebb;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.ebb.agent.command.targets.Publisher;
import io.ebb.agent.command.targets.Queues;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Writes that pile up behind a subscriber, in an unchanged server under the agent. */
@EnabledOnOs(OS.LINUX)
@Timeout(300)
@Tag("slow")
class BacklogIT {
  private static final String USUAL_MARK = "subscribe 65536";

  @TempDir private Path folder;

  static Running publisher(String... options) throws Exception {
    return underTheAgent(Publisher.class, Running.NETTY, options);
  }

  private static Running underTheAgent(Class<?> main, List<String> jars, String... options)
      throws Exception {
    List<String> command =
        new ArrayList<>(
            Running.command(Running.JAVA, Running.path(Running.PROGRAM, jars), options));
    command.set(command.size() - 1, main.getName());
    command.add(1, "-javaagent:" + Outcome.JAR);
    return new Running(command);
  }

  /** A connection is listed once it has been behind for a while. */
  private static String statusWith(String part, Running server) throws Exception {
    return answerWith(part, "status", server);
  }

  private static String answerWith(String part, String command, Running server) throws Exception {
    String status = "";
    for (int i = 0; i < 60 && !status.contains(part); i++) {
      status = ebb(command, server.pid()).text();
    }
    assertThat(status).contains(part);
    return status;
  }

  @Test
  void namesTheSlowSubscriberAndTheLineButNotTheOneThatCaughtUp() throws Exception {
    try (Running server = publisher()) {
      String caughtUp = server.order(USUAL_MARK);
      server.order("publish 16", "read 16");
      String slow = server.order(USUAL_MARK);
      assertThat(server.order("publish 24")).isEqualTo("writable false");

      assertThat(statusWith("in 1 connection.", server))
          .contains("to \"/127.0.0.1:" + slow + "\"", "unwritable for", "isWritable()")
          .containsPattern("allocated at .*Publisher.publish\\(")
          .doesNotContain(":" + caughtUp, "release()");
      assertThat(ebb("leaks", server.pid()).text()).contains("/127.0.0.1:" + slow);

      Path page = folder.resolve("leaks.html");
      JsonObject report = ebb("leaks", server.pid(), "--json", "--html", page.toString()).json();
      JsonObject backlog = report.getAsJsonArray("backlogs").get(0).getAsJsonObject();
      assertThat(backlog.get("bytes").getAsLong()).isBetween(16L << 20, 25L << 20);
      assertThat(backlog.get("unwritableMillis").getAsLong()).isPositive();
      assertThat(page).content(UTF_8).contains("a slow peer", ":" + slow, "Publisher.publish");

      assertThat(server.order("close")).isEqualTo("collected");
      assertThat(ebb("status", server.pid()).text()).doesNotContain("Unwritten");
    }
  }

  @Test
  void findsABacklogBelowAHugeWaterMarkWhileItsLoopIsBlocked() throws Exception {
    try (Running server = publisher()) {
      server.order("subscribe " + Integer.MAX_VALUE);
      assertThat(server.order("publish 24")).isEqualTo("writable true");
      server.order("block");

      assertThat(statusWith("still writable", server))
          .contains("Lower WRITE_BUFFER_WATER_MARK")
          .containsPattern("written at .*Publisher.publish\\(");
      server.order("unblock");
    }
  }

  @Test
  void findsAnHttp2StreamThatFlowControlHoldsBack() throws Exception {
    try (Running server = publisher()) {
      String slow = server.order(USUAL_MARK);
      server.order("download");

      assertThat(statusWith("in an HTTP/2 stream to \"/127.0.0.1:" + slow, server))
          .contains("unwritable for")
          .containsPattern("written at .*Http2Download.channelRead\\(");
    }
  }

  @Test
  void aRefusalBlamesTheBacklogAndOnlyTheLogHasTheAddress() throws Exception {
    try (Running server = publisher("-Dio.ebb.maxDirectMemory=16m")) {
      String slow = server.order(USUAL_MARK);

      assertThat(server.order("publish 64"))
          .contains("OutOfDirectMemoryError", "The cause is a backlog", "isWritable()")
          .doesNotContain("127.0.0.1", "Release buffers");
      assertThat(server.log()).contains("because of a backlog", "/127.0.0.1:" + slow);
    }
  }

  @Test
  void datagramsThatWaitForASlowHandlerAreNamedByTheRefusalAndTheReport() throws Exception {
    try (Running server =
        underTheAgent(Queues.class, Running.NETTY, "-Dio.ebb.maxDirectMemory=32m")) {
      assertThat(server.order("datagrams"))
          .contains("OutOfDirectMemoryError", "for the handler \"slow\"", "setAutoRead(false)");

      assertThat(answerWith("Waiting for the handler: \"slow\"", "leaks", server))
          .contains("a handler is behind", "setAutoRead(false)")
          .doesNotContain("no pipeline", "Release");
    }
  }

  @Test
  void findsAQuicStreamThatFlowControlHoldsBack() throws Exception {
    try (Running peers = underTheAgent(Queues.class, Running.NETTY_WITH_QUIC)) {
      String slow = peers.order("quic");

      assertThat(answerWith("writes are behind", "leaks", peers))
          .contains("the peer \"/127.0.0.1:" + slow, "Queues.writePastTheWindow(", "isWritable()");
    }
  }
}
