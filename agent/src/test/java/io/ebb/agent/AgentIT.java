package io.ebb.agent;

import static io.ebb.agent.harness.Jars.AGENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.agent.harness.Jars;
import io.ebb.agent.programs.AllocatorsProgram;
import io.ebb.agent.programs.ContainerProgram;
import io.ebb.agent.programs.FiguresProgram;
import io.ebb.agent.programs.OwnLogManagerProgram;
import io.ebb.testing.Child;
import io.netty.buffer.PooledByteBufAllocator;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.SimpleRemapper;

/** The agent's jar, in JVMs that run small programs on Netty's buffers alone. */
class AgentIT {
  private static final String ON = "[ebb-agent] Ebb is on for io.netty";
  private static final String OFF = "[ebb-agent] Ebb is off for io.netty";
  private static final String ALLOCATORS = AllocatorsProgram.class.getName();

  private static final String[] ON_EBB = {
    "default: Ebb Ebb Ebb",
    "pooled: Ebb Ebb Ebb",
    "constructed: Ebb Ebb Ebb",
    "subclass: Ebb Ebb Ebb",
    "no direct arenas: Netty Ebb Netty",
    "no heap arenas: Ebb Netty Ebb",
    "unpooled: Netty Netty Netty"
  };

  private static List<String> agentsLines(List<String> output) {
    return output.stream().filter(line -> line.startsWith("[ebb-agent]")).toList();
  }

  private static void assertOnEbb(List<String> output) {
    assertThat(output).contains(ON_EBB);
    assertThat(agentsLines(output)).singleElement().asString().startsWith(ON);
  }

  private static void assertLeftWhole(List<String> output, String reason) {
    assertThat(output).contains("default: Netty Netty Netty", "pooled: Netty Netty Netty");
    assertThat(agentsLines(output)).singleElement().asString().startsWith(OFF).contains(reason);
  }

  private static String withPrograms(String... jars) {
    return Jars.join(Jars.join(jars), Jars.programs());
  }

  @ParameterizedTest
  @ValueSource(strings = {"4.1.77", "newest"})
  void everyPoolHandsOutEbbsBuffersEvenIfTheAgentIsListedTwice(String netty) {
    assertOnEbb(
        Child.run(
            AGENT, AGENT, "-Xverify:all", "-cp", withPrograms(Jars.netty(netty)), ALLOCATORS));
  }

  @ParameterizedTest
  @ValueSource(strings = {"4.1.77", "newest"})
  void nettyMayBeOnTheModulePath(String netty) {
    assertOnEbb(
        Child.run(
            AGENT,
            "--module-path=" + Jars.netty(netty),
            "--add-modules=ALL-MODULE-PATH",
            "-cp",
            Jars.programs(),
            ALLOCATORS));
  }

  @Test
  void aPoolThatAlignsStillDoes() {
    List<String> output =
        Child.run(
            AGENT,
            "-Dio.netty.noUnsafe=false",
            "-cp",
            withPrograms(Jars.netty()),
            ALLOCATORS,
            "aligning");
    assertThat(output).contains(ON_EBB).contains("aligning: Netty Ebb Netty", "aligned: true");
    assertThat(agentsLines(output)).hasSize(2).last().asString().contains("aligns to 512 bytes");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--class-path", "--module-path"})
  void nettysFiguresAddUpToThoseOfTheSharedAllocator(String path) {
    List<String> arguments = new ArrayList<>(List.of(AGENT, "-Dio.ebb.releaseDelay=off"));
    // Netty counts direct memory only if it may use Unsafe and has a limit of its own.
    arguments.addAll(List.of("-Dio.netty.noUnsafe=false", "-Dio.netty.maxDirectMemory=1000000000"));
    arguments.addAll(
        List.of(
            "-Dio.netty.tryReflectionSetAccessible=true",
            "--add-opens=java.base/java.nio=ALL-UNNAMED"));
    String jars = Jars.join(Jars.netty(), Jars.transport(), Jars.library());
    if (path.equals("--module-path")) {
      arguments.addAll(
          List.of(path, jars, "--add-modules=ALL-MODULE-PATH", "-cp", Jars.programs()));
      arguments.add("--add-opens=java.base/java.nio=io.netty.common");
      arguments.add("--add-exports=io.netty.common/io.netty.util.internal=ALL-UNNAMED");
    } else {
      arguments.addAll(List.of(path, withPrograms(jars)));
    }
    arguments.add(FiguresProgram.class.getName());
    assertThat(Child.run(arguments.toArray(String[]::new)))
        .contains(
            "live in Ebb: " + (15 << 20),
            "quiet pins: " + (2 << 20) + " " + (1 << 20),
            "busy pins: " + (4 << 20) + " 0",
            "default uses: " + (8 << 20),
            "direct, less Ebb's: 0",
            "heap, less Ebb's: 0",
            "platform, in MiB: 14",
            "afterwards: 0");
  }

  @Test
  void nettysShareOneLimitAndAnUndeployedOneIsCollected() {
    List<String> output =
        Child.run(
            AGENT,
            "-Dio.ebb.maxDirectMemory=64m",
            "-Dio.ebb.releaseDelay=1h",
            "-Dio.ebb.leakTracking=all",
            // Netty's own listener for JFR pins its loader, with or without an agent.
            "-Dio.netty.jfr.enabled=false",
            "-cp",
            Jars.programs(),
            ContainerProgram.class.getName(),
            withPrograms(Jars.netty()));
    assertThat(output)
        .contains(
            "first got: 40",
            "registered: [io.netty, io.netty-2]",
            "collected: true",
            "registered at the end: [io.netty]",
            "alone, got: 60")
        .containsAnyOf("second got: 23", "second got: 24");
    assertThat(agentsLines(output)).hasSize(2).allMatch(line -> line.startsWith(ON));
  }

  @ParameterizedTest
  @CsvSource({
    "'', -Dio.ebb.maxDirectMemory=lots, io.ebb.maxDirectMemory is",
    "'', -Dio.ebb.guard=true, io.ebb.guard is",
    "'', -Dio.ebb.agent=maybe, io.ebb.agent is",
    "'', -Dio.ebb.agentExclude=io.netty.*, io.ebb.agentExclude is",
    "'', -Dio.ebb.agentExclude=true, io.ebb.agentExclude is",
    "=limit=1g, -Dio.ebb.guard=off, takes no options"
  })
  void aBadSettingStopsTheJvmWithOneLine(String options, String property, String words) {
    try (Child jvm =
        Child.java(
            List.of(AGENT + options, property, "-cp", withPrograms(Jars.netty()), ALLOCATORS))) {
      assertThat(jvm.exitStatus()).isEqualTo(1);
      assertThat(jvm.lines()).singleElement().asString().contains("Ebb can't start", words);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"off", " False "})
  void theAgentCanBeTurnedOffAndThenNoSettingIsWrong(String off) {
    List<String> output =
        Child.run(
            AGENT,
            AGENT + "=wrong",
            "-Dio.ebb.agent=" + off,
            "-Dio.ebb.nativeAccess=wrong",
            "-cp",
            withPrograms(Jars.netty()),
            ALLOCATORS);
    assertThat(output).contains("default: Netty Netty Netty", "pooled: Netty Netty Netty");
    assertThat(agentsLines(output)).containsExactly("[ebb-agent] Ebb is off: io.ebb.agent says so");
  }

  @Test
  void aNettyCanBeExcludedByItsPackage() {
    String exclude = "-Dio.ebb.agentExclude=their.io.netty, IO.Netty";
    assertLeftWhole(
        Child.run(AGENT, exclude, "-cp", withPrograms(Jars.netty()), ALLOCATORS),
        "io.ebb.agentExclude");
  }

  @Test
  void excludingOtherPackagesLeavesThisNettyOnEbb() {
    List<String> output =
        Child.run(
            AGENT,
            "-Dio.ebb.agent=on",
            "-Dio.ebb.agentExclude=their.io.netty,io,netty",
            "-cp",
            withPrograms(Jars.netty()),
            ALLOCATORS);
    assertOnEbb(output);
    assertThat(output).noneMatch(line -> line.contains("has no property"));
  }

  @Test
  void theEntryClassIsCompiledForJava8() throws IOException {
    try (JarFile jar = new JarFile(Jars.agent())) {
      for (String key : List.of("Premain-Class", "Main-Class")) {
        String file = jar.getManifest().getMainAttributes().getValue(key).replace('.', '/');
        ClassReader entry = new ClassReader(jar.getInputStream(jar.getEntry(file + ".class")));
        assertThat(entry.readUnsignedShort(6)).as("its major version").isEqualTo(Opcodes.V1_8);
      }
    }
  }

  @Test
  void aNettyThatIsTooOldIsLeftWhole() {
    assertLeftWhole(
        Child.run(AGENT, "-cp", withPrograms(Jars.netty("4.1.76")), ALLOCATORS), "4.1.77");
  }

  @Test
  void ifOneAllocatorCannotBeRewrittenTheOtherIsLeftAloneToo(@TempDir Path changed)
      throws IOException {
    // A release in which the pooled allocator has renamed a method. The default one is adaptive.
    String pooled = "io/netty/buffer/PooledByteBufAllocator";
    ClassWriter writer = new ClassWriter(0);
    new ClassReader(PooledByteBufAllocator.class.getName())
        .accept(
            new ClassRemapper(
                writer,
                new SimpleRemapper(Opcodes.ASM9, pooled + ".usedHeapMemory()J", "heapInUse")),
            0);
    Path file = changed.resolve(pooled + ".class");
    Files.createDirectories(file.getParent());
    Files.write(file, writer.toByteArray());

    String classPath = withPrograms(changed.toString(), Jars.netty());
    assertLeftWhole(Child.run(AGENT, "-cp", classPath, ALLOCATORS), "no method usedHeapMemory");
  }

  @Test
  void theApplicationKeepsItsLogManagerAndMayLogThroughNetty() {
    // The fallback logs a warning while Ebb starts.
    assertThat(
            Child.run(
                AGENT,
                "-Dio.ebb.nativeAccess=false",
                "-cp",
                withPrograms(Jars.netty()),
                OwnLogManagerProgram.class.getName()))
        .contains("manager: Manager", "shipped: true", "on Ebb: true");
  }

  @Test
  void theApplicationsJnaSettingsAreNotOurs(@TempDir Path folder) {
    List<String> output =
        Child.run(
            AGENT,
            "-Djna.boot.library.path=" + folder,
            "-Djna.noclasspath=true",
            "-Djna.nounpack=true",
            "-cp",
            withPrograms(Jars.netty()),
            ALLOCATORS);
    assertOnEbb(output);
    assertThat(output).noneMatch(line -> line.contains("falls back"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void underASecurityManagerOnlyTheAgentNeedsAllPermissions(boolean granted, @TempDir Path folder)
      throws IOException {
    assumeTrue(Child.featureVersion() < 24, "Java 24 has no security manager");
    String policy =
        """
        grant {
          permission java.util.PropertyPermission "*", "read";
          permission java.lang.reflect.ReflectPermission "suppressAccessChecks";
          permission java.lang.RuntimePermission "accessDeclaredMembers";
        };
        """;
    if (granted) {
      URI jar = Path.of(Jars.agent()).toUri();
      policy += "grant codeBase \"" + jar + "\" { permission java.security.AllPermission; };";
    }
    List<String> output =
        Child.run(
            AGENT,
            "-Djava.security.manager",
            "-Djava.security.policy=" + Files.writeString(folder.resolve("policy"), policy),
            "-cp",
            withPrograms(Jars.netty()),
            ALLOCATORS);
    if (granted) {
      assertOnEbb(output);
    } else {
      assertThat(output).contains("default: Netty Netty Netty");
      assertThat(agentsLines(output)).singleElement().asString().contains("AllPermission");
    }
  }

  @Test
  void theJarShowsNoClassOutsideItsOwnPackage() throws IOException {
    try (JarFile jar = new JarFile(Jars.agent())) {
      assertThat(jar.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
          .allMatch(name -> name.startsWith("io/ebb/agent/") || name.startsWith("META-INF/ebb/"));
    }
  }
}
