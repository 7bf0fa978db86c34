package io.ebb.agent;

import static io.ebb.agent.harness.Jars.AGENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.agent.harness.Jars;
import io.ebb.agent.programs.CarriersProgram;
import io.ebb.agent.programs.HabitsProgram;
import io.ebb.agent.programs.KernelProgram;
import io.ebb.agent.programs.LimitProgram;
import io.ebb.agent.programs.RandomizedSuite;
import io.ebb.testing.Child;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Programs that work on plain Netty work under the agent, and meet the same limits. */
@Tag("slow")
class NoHarmIT {
  private static List<String> run(Class<?> program, String which, String... flags) {
    return runOn(Jars.join(Jars.netty(), Jars.transport()), program, which, flags);
  }

  private static List<String> runOn(String netty, Class<?> program, String which, String... flags) {
    List<String> line = new ArrayList<>(List.of(AGENT));
    line.addAll(List.of(flags));
    line.addAll(
        List.of("-cp", Jars.join(netty, Jars.of(com.sun.jna.Native.class), Jars.programs())));
    line.addAll(List.of(program.getName(), which));
    List<String> output = Child.run(line.toArray(String[]::new));
    assumeTrue(!output.contains("not allowed here"), "the process may not lock or filter itself");
    return output;
  }

  private static long figure(List<String> output, String name) {
    assertThat(output).anyMatch(line -> line.startsWith(name + ": "));
    return output.stream()
        .filter(line -> line.startsWith(name + ": "))
        .mapToLong(line -> Long.parseLong(line.substring(name.length() + 2)))
        .sum();
  }

  @Test
  void loopsAndTheVirtualThreadsThatTheyCarryAllFinishTheirWrites() {
    assumeTrue(Child.featureVersion() >= 21, "no virtual threads");
    // Without native access, Netty's unpooled buffers take the monitor of the JDK's Cleaner, and
    // the program can deadlock by itself.
    assertThat(
            run(
                CarriersProgram.class,
                "",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "--enable-native-access=ALL-UNNAMED"))
        .contains("finished");
  }

  @Test
  void holesInLockedMemorySplitNoMappingOnAnOldKernel() {
    assertThat(
            figure(
                run(
                    KernelProgram.class,
                    "holes",
                    "-Xmx96m",
                    "-Dio.ebb.maxDirectMemory=1g",
                    "-Dio.ebb.releaseDelay=0"),
                "new mappings"))
        .isLessThan(100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"future", "both"})
  void lockingMakesNoSpareAddressesResident(String flags) {
    List<String> output =
        run(
            KernelProgram.class,
            flags,
            "-Xmx32m",
            "-Dio.ebb.maxDirectMemory=1g",
            "-Dio.ebb.releaseDelay=200ms");

    assertThat(figure(output, "grown")).isLessThan(260);
    assertThat(figure(output, "left")).isLessThan(60);
    assertThat(figure(output, "resident in Ebb's mappings")).isZero();
  }

  @Test
  void residentFreePagesAreUsedOnceMadviseFails() {
    assertThat(run(KernelProgram.class, "noAdvice", "-Dio.ebb.maxDirectMemory=1g"))
        .contains("never refused");
  }

  @Test
  void memoryGoesBackWithNeitherNativeAccessNorUnsafe() {
    assumeTrue(Child.featureVersion() >= 25, "older Javas can't deny both");
    List<String> output =
        run(
            KernelProgram.class,
            "burst",
            "--illegal-native-access=deny",
            "--sun-misc-unsafe-memory-access=deny",
            "-Xms256m",
            "-XX:+AlwaysPreTouch");

    assertThat(figure(output, "left")).isLessThan(60);
  }

  @Test
  void aDelayThatWasSetHolds() {
    assertThat(figure(run(KernelProgram.class, "burst", "-Dio.ebb.releaseDelay=8s"), "seconds"))
        .isGreaterThanOrEqualTo(7);
  }

  @ParameterizedTest
  @CsvSource({"4.1.77, simple", "newest, disabled"})
  void largeBuffersThatAreDroppedGoWithTheirLastViewAndAreLogged(String netty, String level) {
    assertThat(
            runOn(
                Jars.netty(netty),
                LimitProgram.class,
                "drop",
                "-XX:MaxDirectMemorySize=128m",
                "-Dio.netty.leakDetection.level=" + level))
        .contains("the kept view reads 42")
        .anyMatch(line -> line.contains("LEAK:"))
        .anyMatch(line -> line.contains("dropLargeBuffers"));
  }

  @Test
  void nettysLimitCountsItsUnpooledBuffersToo() {
    List<String> output = run(LimitProgram.class, "holdUnpooled", "-XX:MaxDirectMemorySize=256m");

    assertThat(figure(output, "MiB in all")).isBetween(250L, 256L);
    assertThat(output).anyMatch(line -> line.contains("unpooled buffers hold"));
  }

  @Test
  void unpooledBuffersThatTheCollectorFreesLeaveTheLimit() {
    assumeTrue(Child.featureVersion() < 24, "on a newer Java, Netty never frees them");
    assertThat(
            figure(
                run(LimitProgram.class, "dropUnpooled", "-XX:MaxDirectMemorySize=256m"),
                "MiB in all"))
        .isGreaterThan(250);
  }

  @Test
  void ebbsOwnLimitLeavesUnpooledBuffersOut() {
    assertThat(
            figure(
                run(LimitProgram.class, "holdUnpooled", "-Dio.ebb.maxDirectMemory=128m"),
                "MiB in all"))
        .isBetween(192L + 126, 192L + 128);
  }

  @Test
  void aRunnerThatLooksForLeakedThreadsFindsNone() {
    String runner =
        Jars.join(
            Jars.netty(),
            Jars.of(com.carrotsearch.randomizedtesting.RandomizedRunner.class),
            Jars.of(org.junit.Test.class),
            Jars.of(org.hamcrest.Matcher.class));

    assertThat(runOn(runner, org.junit.runner.JUnitCore.class, RandomizedSuite.class.getName()))
        .contains("OK (1 test)");
  }

  @Test
  void aSuiteThatCountsActiveAllocationsIsToldOnceThatItIsBlind() {
    assertThat(run(HabitsProgram.class, "countActive"))
        .filteredOn(line -> line.contains("io.ebb.failOnLeak"))
        .hasSize(1);
  }

  @Test
  void aProgramsOwnBufferMayCheckItsCountInTouch() {
    assertThat(run(HabitsProgram.class, "checkInTouch"))
        .filteredOn(line -> line.startsWith("threw"))
        .containsExactly(
            "threw IllegalReferenceCountException", "threw IllegalReferenceCountException");
  }

  @Test
  void aLoopsFirstBufferFindsEbbStartedAndLoaded() {
    List<String> output = run(HabitsProgram.class, "firstBuffer", "-Xlog:class+load");

    assertThat(
            output.stream()
                .dropWhile(line -> !line.equals("asking"))
                .takeWhile(line -> !line.startsWith("got ")))
        .noneMatch(
            line ->
                line.matches(
                    ".* (io\\.ebb\\.internal|com\\.sun\\.jna|org\\.jctools)[\\w.$]* source: file:.*"));
    assertThat(output).anyMatch(line -> line.startsWith("got EbbDirectByteBuf"));
  }

  @Test
  void aReleaseNeedsNoJavaHeap() {
    assertThat(run(HabitsProgram.class, "fullHeap", "-Xmx32m", "-Dio.ebb.maxDirectMemory=1g"))
        .contains("pinned: 0");
  }
}
