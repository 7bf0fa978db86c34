package io.ebb.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Application;
import io.ebb.agent.harness.BigProgram;
import io.ebb.testing.Child;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Big programs, unchanged, with and without the agent. {@code scripts/big-programs} runs this. */
class BigProgramsCheck {
  private static final List<String> OPTIONS =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx1g");

  @ParameterizedTest
  @MethodSource("io.ebb.agent.harness.BigProgram#chosen")
  void everyByteIsRightOnNettysOwnPools(String name, @TempDir Path folder) throws IOException {
    try (BigProgram program = new BigProgram(name, "mixed", false, OPTIONS, folder)) {
      program.begin();
      program.awaitAllRight();
      // Under the agent, no chunks must mean that Ebb took over, not that nothing was pooled.
      assertThat(program.application.figure("chunks")).isPositive();
    }
  }

  @ParameterizedTest
  @MethodSource("io.ebb.agent.harness.BigProgram#chosen")
  void everyByteIsRightOnEbbAndLiveBytesReturnToTheirStart(String name, @TempDir Path folder)
      throws IOException {
    try (BigProgram program = new BigProgram(name, "mixed", true, OPTIONS, folder)) {
      Application application = program.application;
      long buffers = settled(application, "LiveBuffers");
      long bytes = settled(application, "LiveBytes");
      program.begin();
      program.awaitAllRight();
      application.assertRanOnEbb("io.netty", Math.toIntExact(buffers));
      assertThat(settled(application, "LiveBytes")).isLessThanOrEqualTo(bytes);
    }
  }

  /** The least of several readings, which leaves out a heartbeat or a reply on its way. */
  private static long settled(Application application, String figure) {
    long least = Long.MAX_VALUE;
    for (int i = 0; i < 10; i++) {
      Child.pause(50);
      least = Math.min(least, application.figure(figure));
    }
    return least;
  }
}
