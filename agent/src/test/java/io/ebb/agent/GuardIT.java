package io.ebb.agent;

import static io.ebb.agent.harness.Jars.AGENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Jars;
import io.ebb.agent.programs.GuardProgram;
import io.ebb.agent.programs.StaleViewProgram;
import io.ebb.testing.Child;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class GuardIT {
  @Test
  void aStaleViewFaultsInAProgramThatKnowsOnlyNetty() {
    assertThat(writeThroughStaleViews("all"))
        .containsExactly(
            "the write: faulted",
            "the next buffer: intact",
            "the write: faulted",
            "the next buffer: intact");
  }

  @Test
  void withoutTheGuardTheSameWriteReachesTheNextBuffer() {
    assertThat(writeThroughStaleViews("off"))
        .contains("the next buffer: overwritten")
        .doesNotContain("the write: faulted");
  }

  private static List<String> writeThroughStaleViews(String guard) {
    String classPath = Jars.join(Jars.netty(), Jars.programs());
    String program = StaleViewProgram.class.getName();
    return Child.run(AGENT, "-Dio.ebb.guard=" + guard, "-cp", classPath, program).stream()
        .filter(line -> line.startsWith("the "))
        .toList();
  }

  @Test
  void underTheAgentEachStackOfARecordStartsAtTheCaller() {
    String program = GuardProgram.class.getName();
    String classPath = Jars.join(Jars.netty(), Jars.library(), Jars.programs());

    List<String> output = Child.run(AGENT, "-Dio.ebb.guard=all", "-cp", classPath, program);

    assertThat(
            IntStream.range(1, output.size())
                .filter(line -> output.get(line - 1).contains(" by thread "))
                .mapToObj(output::get))
        .hasSize(12)
        .allSatisfy(frame -> assertThat(frame).startsWith("\tat " + program + "."));
  }
}
