package io.ebb.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Jars;
import io.ebb.agent.programs.SampleSuite;
import io.ebb.testing.Child;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class FailOnLeakIT {
  private static final String SUITE = SampleSuite.class.getName();

  @Test
  void aCleanRunPassesAndUnpooledBuffersNeverFailIt() {
    assertThat(run(0, List.of(), "clean", "dropsUnpooled")).doesNotContain("Ebb fails");
  }

  @Test
  void aLeakFailsTheRunWithItsLineAndItsTest() {
    assertThat(run(1, List.of(), "clean", "leaks", "clean"))
        .contains("in the test " + SUITE + "#leaks", "at " + SUITE + ".leaks(SampleSuite.java:")
        .contains("AssertionError: Ebb fails this test")
        .doesNotContain("#clean", "Ebb fails this run");
  }

  @Test
  void aLaterUseFailsTheRunThoughItsExceptionWasCaught() {
    assertThat(run(1, List.of(), "readsAReleasedSlice"))
        .contains("accessible: false", "in the test " + SUITE + "#readsAReleasedSlice")
        .containsPattern("Suppressed: Ebb: it was last released.*\\s+at \\S+\\.letGo\\(");
  }

  @Test
  void aBufferThatIsStillReachableFailsTheRunAtItsEnd() {
    assertThat(run(1, List.of(), "leaksIntoAField", "clean"))
        .contains("Ebb fails this run", "#leaksIntoAField");
  }

  @Test
  void anOpenChannelMayHoldItsOwnBuffersButNotHoard() {
    assertThat(run(0, List.of(), "leavesAChannelOpenWithHalfAFrame")).doesNotContain("Ebb fails");
    assertThat(run(1, List.of(), "leavesAChannelOpenThatHoards")).contains("never released");
  }

  @Test
  void aFaultFailsEachRunOfItsTest() {
    assertThat(run(0, List.of(), "readsAReleasedSliceTwice"))
        .contains("run 0 failed", "run 1 failed");
  }

  @Test
  void whatIsAllowedPasses() {
    List<String> allowed =
        List.of(
            "-Dio.ebb.allowLeaksIn=io.ebb.agent.programs",
            "-Dio.ebb.allowFaultsIn=" + SUITE + "#readsAReleasedSlice");

    assertThat(run(0, allowed, "leaks", "readsAReleasedSlice")).doesNotContain("Ebb fails");
  }

  @Test
  void aNameThatOnlyStartsAlikeAllowsNothing() {
    assertThat(run(1, List.of("-Dio.ebb.allowLeaksIn=io.ebb.agent.prog"), "leaks"))
        .contains("Ebb fails");
  }

  private static String run(int status, List<String> properties, String... tests) {
    List<String> java = new ArrayList<>(properties);
    java.addAll(List.of(Jars.AGENT, "-Dio.ebb.failOnLeak=true"));
    java.addAll(
        List.of(
            "-cp",
            Jars.join(
                Jars.netty(),
                Jars.transport(),
                Jars.of(ByteToMessageDecoder.class),
                Jars.programs()),
            SUITE));
    java.addAll(List.of(tests));
    try (Child child = Child.java(java)) {
      assertThat(child.exitStatus()).as("the status of %s", child).isEqualTo(status);
      return child.output();
    }
  }
}
