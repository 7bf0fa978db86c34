package io.ebb.agent;

import static io.ebb.agent.harness.Jars.AGENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Jars;
import io.ebb.agent.harness.Programs;
import io.ebb.agent.programs.AllocatorsProgram;
import io.ebb.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The agent on Java 8, 11 and 25. {@code scripts/check-jvms} finds those, and runs this. */
class JvmsCheck {
  private static final String INSTRUMENT = "--add-modules=java.instrument";

  @TempDir private Path folder;

  private static String tool(int java, String name) {
    String home = System.getProperty("java" + java + ".home");
    assertThat(home).as("set by scripts/check-jvms").isNotNull();
    return Path.of(home, "bin", name).toString();
  }

  private static List<String> run(int status, List<String> command) {
    try (Child child = new Child(command)) {
      assertThat(child.exitStatus()).as(child::toString).isEqualTo(status);
      return child.lines();
    }
  }

  @ParameterizedTest
  @CsvSource({"8, 1.8", "11, 11"})
  void anOldJavaPrintsOneLineAndRunsTheProgramWhateverTheSettings(int java, String version)
      throws IOException {
    String options = "JAVA_TOOL_OPTIONS=" + AGENT + " " + AGENT + "=wrong -Dio.ebb.guard=wrong";
    Path source =
        Files.writeString(
            folder.resolve("Old.java"),
            """
            class Old {
              public static void main(String[] args) {
                System.out.println("ran");
                System.exit(7);
              }
            }
            """);
    run(0, List.of("env", options, tool(java, "javac"), source.toString()));

    assertThat(run(7, List.of("env", options, tool(java, "java"), "-cp", folder.toString(), "Old")))
        .filteredOn(line -> !line.startsWith("Picked up"))
        .containsExactly(
            "[ebb-agent] Ebb is off: it needs Java 17 or later, and this is Java " + version,
            "ran");
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 11})
  void theCommandSaysWhichJavaItNeeds(int java) {
    assertThat(run(1, List.of(tool(java, "java"), "-jar", Jars.agent())))
        .singleElement()
        .asString()
        .startsWith("Ebb's command needs Java 17 or later");
  }

  @Test
  void anAotCacheThatHasLoadedNettyIsNamed() {
    assertThat(runWithCacheRecordedBy(INSTRUMENT))
        .contains("default: Netty Netty Netty")
        .filteredOn(line -> line.startsWith("[ebb-agent]"))
        .singleElement()
        .asString()
        .contains("the AOT cache has loaded it. Record the cache with this agent");
  }

  @Test
  void anAotCacheThatWasRecordedWithTheAgentIsServed() {
    assertThat(runWithCacheRecordedBy(AGENT))
        .contains("default: Ebb Ebb Ebb", "pooled: Ebb Ebb Ebb");
  }

  @Test
  void anAotCacheThatLinksNoClassesIsServed() {
    assertThat(runWithCacheRecordedBy(INSTRUMENT, "-XX:-AOTClassLinking"))
        .contains("default: Ebb Ebb Ebb", "pooled: Ebb Ebb Ebb");
  }

  @Test
  void anAotCacheHidesNoClassThatReliesOnNettysBuffers() {
    assertThat(runWithCache(Programs.lmdb(programsJar(), folder, "first"), AGENT))
        .contains("stored: value", "direct: Netty", "adaptive: Ebb");
  }

  private List<String> runWithCacheRecordedBy(String... options) {
    String classPath = Jars.join(Jars.netty(), programsJar());
    return runWithCache(List.of("-cp", classPath, AllocatorsProgram.class.getName()), options);
  }

  private List<String> runWithCache(List<String> program, String... recordingOptions) {
    Path cache = folder.resolve("app.aot");
    List<String> record = new ArrayList<>(List.of(tool(25, "java"), "-XX:AOTCacheOutput=" + cache));
    record.addAll(List.of(recordingOptions));
    record.addAll(program);
    run(0, record);

    // In this mode, a cache that the JVM can't use is an error.
    List<String> use =
        new ArrayList<>(
            List.of(tool(25, "java"), "-XX:AOTMode=on", "-XX:AOTCache=" + cache, AGENT));
    use.addAll(program);
    return run(0, use);
  }

  /** A cache takes no folder on its class path. */
  private String programsJar() {
    String jar = folder.resolve("programs.jar").toString();
    run(0, List.of(tool(25, "jar"), "cf", jar, "-C", Jars.programs(), "io/ebb/agent/programs"));
    return jar;
  }
}
