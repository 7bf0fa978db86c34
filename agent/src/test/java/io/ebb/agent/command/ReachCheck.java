package io.ebb.agent.command;

import static io.ebb.agent.command.Outcome.ebb;
import static io.ebb.agent.command.Running.EBB;
import static io.ebb.agent.command.Running.JAVA;
import static io.ebb.agent.command.Running.NETTY;
import static io.ebb.agent.command.Running.PROGRAM;
import static io.ebb.agent.command.Running.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind of JVM that the command must reach or refuse. scripts/check-command runs this. */
@Timeout(300)
class ReachCheck {
  private static final List<String> AS_NOBODY =
      List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups");

  @TempDir private Path folder;

  private static Path java(int version) {
    return Path.of(System.getProperty("java" + version + ".home"), "bin", "java");
  }

  private static void assertReached(Running server, Path java) throws Exception {
    server.order("keep 3 1024");
    Outcome status = Outcome.of(Outcome.command(java, Outcome.JAR, "status", server.pid()));
    assertThat(status.text()).contains("live 3.0 KiB in 3 buffers");
    assertThat(status.err()).isEmpty();
    server.order("nothing");
    assertThat(server.log()).doesNotContain("Full thread dump", "Exception");
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void byTheAgentFromTheOtherJava(int version) throws Exception {
    String agent = "-javaagent:" + Outcome.JAR;
    try (Running server =
        new Running(Running.command(java(version), path(PROGRAM, NETTY), agent))) {
      server.order("default");
      assertReached(server, java(version == 17 ? 25 : 17));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void byTheFlag(int version) throws Exception {
    String flag = "-Dio.netty.bootstrap.extensions=serviceload";
    try (Running server =
        new Running(Running.command(java(version), path(PROGRAM, NETTY, EBB), flag))) {
      server.order("bootstrap");
      assertReached(server, java(version));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void byTheCall(int version) throws Exception {
    try (Running server = new Running(Running.command(java(version), path(PROGRAM, NETTY, EBB)))) {
      server.order("call");
      assertReached(server, java(version));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void onTheModulePath(int version) throws Exception {
    String[] modules = {"-p", path(NETTY, EBB), "--add-modules=ALL-MODULE-PATH"};
    try (Running server = new Running(Running.command(java(version), path(PROGRAM), modules))) {
      assertThat(server.order("call", "describe")).endsWith("in module io.ebb");
      assertReached(server, java(version));
    }
  }

  @Test
  void withoutSignalsOrPerformanceData() throws Exception {
    try (Running server = Running.server("-Xrs", "-XX:-UsePerfData")) {
      server.order("call");
      assertReached(server, JAVA);

      // As a cleaner of /tmp would. Now only SIGQUIT could ask for a new socket.
      Files.delete(Path.of("/tmp/.java_pid" + server.pid()));
      ebb("status", server.pid()).assertRefused("-Xrs");
      server.order("nothing");
    }
  }

  @Test
  void notWithAttachDisabled() throws Exception {
    try (Running server = Running.server("-XX:+DisableAttachMechanism", "-XX:-UsePerfData")) {
      server.order("call");
      ebb("status", server.pid()).assertRefused("has attach disabled");
      server.order("nothing");
      assertThat(server.log()).doesNotContain("Full thread dump");
    }
  }

  @Test
  void notWithDynamicAgentsDisabled() throws Exception {
    try (Running server = Running.server("-XX:-EnableDynamicAgentLoading")) {
      server.order("call");
      ebb("status", server.pid()).assertRefused("-XX:+EnableDynamicAgentLoading");
    }
  }

  @Test
  void notWhileItIsStopped() throws Exception {
    try (Running server = Running.server()) {
      server.order("call");
      Outcome.of(List.of("sh", "-c", "kill -STOP " + server.pid())).text();
      ebb("status", server.pid()).assertRefused("is stopped");
      Outcome.of(List.of("sh", "-c", "kill -CONT " + server.pid())).text();
      assertReached(server, JAVA);
    }
  }

  @Test
  void notAProcessThatHasInheritedAJvmsPerformanceData() throws Exception {
    Path data = Path.of("/tmp/hsperfdata_" + System.getProperty("user.name"));
    Process cat = new ProcessBuilder("cat").start();
    Path stale = data.resolve("" + cat.pid());
    try {
      Files.copy(data.resolve("" + ProcessHandle.current().pid()), stale);
      assertThat(ebb().text()).doesNotContain("\n" + cat.pid() + " ");
      ebb("trim", "" + cat.pid()).assertRefused("is not a HotSpot JVM");
      assertThat(cat.isAlive()).isTrue();
    } finally {
      Files.deleteIfExists(stale);
      cat.destroyForcibly();
    }
  }

  @Test
  void notFromAJavaWithoutTheAttachModule() throws Exception {
    List<String> command = Outcome.command(JAVA, Outcome.JAR);
    command.add(1, "--limit-modules=java.base");
    Outcome.of(command).assertRefused("jdk.attach");
  }

  @Test
  void notAnotherUsers() throws Exception {
    assumeRoot();
    String jar = Files.copy(Path.of(Outcome.JAR), folder.resolve("ebb-agent.jar")).toString();
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    try (Running server = Running.server()) {
      server.order("call");
      Outcome.of(join(AS_NOBODY, Outcome.command(JAVA, jar, "status", server.pid())))
          .assertRefused("belongs to another user");
    }
  }

  /** The server is another user's, with its own process ids and a /tmp of its own. */
  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void asRootIntoAContainer(int version) throws Exception {
    assumeRoot();
    List<String> unshare = List.of("unshare", "--mount", "--pid", "--fork", "--mount-proc");
    assumeTrue(Outcome.of(join(unshare, List.of("true"))).status() == 0, "no namespaces here");
    Outcome.of(join(List.of("cp", "-r", "-t", folder.toString()), PROGRAM, NETTY, EBB)).text();
    Outcome.of(List.of("chmod", "-R", "a+rwX", folder.toString())).text();
    List<String> ownTmp =
        List.of(
            "sh", "-c", "mount --bind \"$0\" /tmp && cd /tmp && exec \"$@\"", folder.toString());
    List<String> java = Running.command(JAVA, "/tmp/test-classes:/tmp/*");

    try (Running server = new Running(join(unshare, ownTmp, AS_NOBODY, java))) {
      server.order("call");
      assertReached(server, java(version));
      assertThat(folder.resolve(".java_pid1")).exists();
    }
  }

  private static void assumeRoot() {
    assumeTrue(System.getProperty("user.name").equals("root"), "only root can change its user");
  }

  @SafeVarargs
  private static List<String> join(List<String>... parts) {
    List<String> all = new ArrayList<>();
    for (List<String> part : parts) {
      all.addAll(part);
    }
    return all;
  }
}
