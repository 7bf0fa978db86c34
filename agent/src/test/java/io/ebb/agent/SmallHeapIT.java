package io.ebb.agent;

import static io.ebb.agent.harness.Jars.AGENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Jars;
import io.ebb.agent.programs.SmallHeapProgram;
import io.ebb.testing.Child;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Programs that fit a small Java heap on Netty's adaptive allocator still fit under the agent. */
class SmallHeapIT {
  private static List<String> run(String load, String... flags) {
    List<String> arguments =
        new ArrayList<>(List.of(AGENT, "-Xmx128m", "-XX:-UseSerialGC", "-XX:+UseG1GC"));
    arguments.addAll(List.of(flags));
    arguments.addAll(
        List.of(
            "-cp",
            Jars.join(Jars.netty(), Jars.programs()),
            SmallHeapProgram.class.getName(),
            load));
    List<String> output = Child.run(arguments.toArray(String[]::new));
    assertThat(output).contains("passed").anyMatch(line -> line.contains("Ebb is on"));
    return output;
  }

  @Test
  void manyLoopsEachKeepASmallHeapBuffer() {
    run("heapOnManyLoops");
  }

  @Test
  void manyLoopsEachKeepASmallDirectBufferInTheFallback() {
    run("directOnManyLoops", "-Dio.ebb.nativeAccess=false", "-XX:MaxDirectMemorySize=64m");
  }

  @Test
  void aFewSurvivorsLeaveTheHeapToTheProgram() {
    assertThat(run("survivors")).contains("arrays: 1024");
  }

  @Test
  void largeBuffersPassWithNoFullCollection() {
    assertThat(run("queue")).contains("G1 Old Generation: 0", "used at most 48 MiB: true");
  }

  @Test
  void droppedBuffersAreCollectedAndLogged() {
    assertThat(run("dropped"))
        .anyMatch(line -> line.contains("LEAK:"))
        .anyMatch(line -> line.contains("dropLargeBuffers"));
  }
}
