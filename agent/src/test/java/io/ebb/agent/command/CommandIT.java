package io.ebb.agent.command;

import static io.ebb.agent.command.Outcome.ebb;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.ebb.agent.command.attach.Session;
import io.ebb.agent.command.targets.Server;
import io.ebb.testing.Child;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The packaged command against real processes. {@link ReachCheck} has the slower cases. */
@EnabledOnOs(OS.LINUX)
@Timeout(300)
@Tag("slow")
class CommandIT {
  @TempDir private Path folder;

  @Test
  void inspectsAndChangesARunningServer() throws Exception {
    try (Running server =
        Running.server("-Dio.ebb.leakTracking=off", "-Dio.ebb.releaseDelay=off")) {
      String pid = server.pid();
      server.order("call");
      assertThat(ebb().text()).contains(pid + " yes " + Server.class.getName());
      ebb("sizes", pid).assertRefused("track " + pid);

      ebb("track", pid, "all", "--for", "10m").text();
      server.order("keep 16 1048576", "release", "keep 4 1024");

      assertThat(ebb("sizes", pid).text()).isEqualTo("size,count\n1024,4\n1048576,16\n");
      assertThat(ebb("status", pid).text())
          .contains("live 4.0 KiB in 4 buffers", "given back 0 B")
          .containsPattern("empty pages 1[56]\\.. MiB");
      assertThat(ebb("trim", pid).text()).containsPattern("Gave back 1[56]\\.. MiB");
      assertThat(ebb("leaks", pid).text()).contains("4 buffers (4.0 KiB) live, tracking all");

      Path page = folder.resolve("leaks.html");
      JsonObject report = ebb("leaks", pid, "--json", "--html", page.toString()).json();
      assertThat(report.get("liveBytes").getAsLong()).isEqualTo(4096);
      assertThat(page).content(UTF_8).contains("4.0 KiB live in 4 buffers", "Server.keep:");
      ebb("leaks", pid, "--html", folder + "/absent/leaks.html").assertRefused("Can't write");

      assertThat(server.order("default", "describe")).startsWith("io.netty.buffer.");
      server.order("keep 1 1024");
      assertThat(ebb("status", pid).text()).as("no agent was started").contains("in 4 buffers");
      assertThat(server.log()).doesNotContain("Full thread dump", "Exception");
    }
  }

  @Test
  void watchesUntilTheServerEnds() throws Exception {
    Child watch;
    try (Running server = Running.server()) {
      server.order("call");
      List<String> command =
          Outcome.command(Running.JAVA, Outcome.JAR, "status", server.pid(), "--every", "50ms");
      watch = new Child(command);
      awaitLine(watch, "in 0 buffers");
      server.order("keep 3 1024");
      awaitLine(watch, "in 3 buffers");
    }
    awaitLine(watch, "has ended");
    assertThat(watch.exitStatus()).isEqualTo(1);
  }

  private static void awaitLine(Child child, String text) {
    child.await(text, () -> child.output().contains(text));
  }

  @Test
  void repeatedCommandsPileNothingUp() throws Exception {
    try (Running server = Running.server()) {
      server.order("call", "keep 1 1024", "census");
      askOften(server);
      String[] before = server.order("census").split(" ", -1);

      askOften(server);

      String[] after = server.order("census").split(" ", -1);
      // The JDK makes a few classes by itself as calls get hot, but not one for each command.
      assertThat(Integer.parseInt(after[0]) - Integer.parseInt(before[0])).isLessThan(10);
      assertThat(after[1]).as("threads").isEqualTo(before[1]);
      assertThat(after[2]).as("open files").isEqualTo(before[2]);
    }
  }

  private static void askOften(Running server) throws IOException {
    for (int i = 0; i < 30; i++) {
      try (Session session = Session.open(Jvms.find(Long.parseLong(server.pid())), line -> {})) {
        for (String request : List.of("status", "leaks", "leaksJson", "sizes", "trim")) {
          assertThat(session.ask(Map.of("request", request))).hasSize(1);
        }
      }
    }
  }

  @Test
  void reachesEveryCopyAndKeepsNoneAlive() throws Exception {
    try (Running server = Running.server()) {
      server.order("call", "keep 2 1024", "deploy", "old");
      Outcome status = ebb("status", server.pid());
      assertThat(status.text()).containsSubsequence("in 2 buffers", "Allocator", "in 0 buffers");
      assertThat(status.err()).hasLineCount(1).contains("too old");

      try (Session watching = Session.open(Jvms.find(Long.parseLong(server.pid())), line -> {})) {
        assertThat(watching.ask(Map.of("request", "leaksJson"))).hasSize(2);
        server.order("undeploy");
        assertThat(watching.ask(Map.of("request", "status"))).hasSize(1);
      }
    }
  }

  @Test
  void aJvmThatCannotAnswerIsLeftAlone() throws Exception {
    try (Running server = Running.server()) {
      String pid = server.pid();
      ebb("status", pid).assertRefused("runs no Ebb");
      ebb("status", aThreadOf(pid)).assertRefused("is a thread of process " + pid);
      assertThat(Path.of("/tmp/.java_pid" + pid)).as("a sign of an attach").doesNotExist();

      server.order("old");
      ebb("leaks", pid).assertRefused("too old");
      assertThat(server.log()).doesNotContain("Full thread dump", "Exception");
    }
  }

  private static String aThreadOf(String pid) throws IOException {
    try (Stream<Path> threads = Files.list(Path.of("/proc", pid, "task"))) {
      return threads
          .map(thread -> thread.getFileName().toString())
          .filter(id -> !id.equals(pid))
          .findFirst()
          .orElseThrow();
    }
  }

  @Test
  void neverSignalsAProcessThatIsNoJvm() throws Exception {
    Process cat = new ProcessBuilder("cat").start();
    try {
      ebb("leaks", "" + cat.pid()).assertRefused("(cat) is not a HotSpot JVM");
      assertThat(cat.isAlive()).isTrue();
    } finally {
      cat.destroyForcibly();
    }
  }

  @Test
  void readsTheGuardsJournal() throws Exception {
    byte[] text = "released by \"writer\"".getBytes(UTF_8);
    ByteBuffer records = ByteBuffer.allocate(16 << 20);
    records.putLong(0x7000).putInt(4096).putInt(text.length).put(text);
    String journal = Files.write(folder.resolve("ebb-guard-1.journal"), records.array()).toString();
    Path crash = Files.writeString(folder.resolve("hs_err_pid1.log"), "si_addr: 0x0000007040");

    assertThat(ebb("journal", crash.toString(), journal).text()).contains("released by \"writer\"");
    ebb("journal", "0x9000", journal).assertRefused("No record covers 0x9000");
  }
}
