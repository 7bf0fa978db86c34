package io.ebb.agent;

import static io.ebb.agent.harness.Jars.AGENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Jars;
import io.ebb.agent.harness.Programs;
import io.ebb.agent.programs.FirstBuffersProgram;
import io.ebb.agent.programs.JobRunnerProgram;
import io.ebb.agent.programs.NestedProgram;
import io.ebb.testing.Child;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.blockhound.BlockHound;

/** The agent beside libraries and hosts that ask more of Netty than its API promises. */
@Tag("slow")
class NeighboursIT {
  @ParameterizedTest
  @ValueSource(strings = {"first", "late"})
  void poolsKeepTheKindOfBufferThatLmdbjavaReliesOn(String when, @TempDir Path folder) {
    List<String> arguments = new ArrayList<>(List.of(AGENT));
    arguments.addAll(Programs.lmdb(Jars.programs(), folder, when));
    List<String> output = Child.run(arguments.toArray(String[]::new));

    assertThat(output).contains("direct: Netty", "new pool: Netty", "heap: Ebb", "adaptive: Ebb");
    assertThat(output)
        .containsAll(
            when.equals("late")
                ? List.of("stored: early", "early: Ebb")
                : List.of("stored: value"));
    assertThat(output)
        .filteredOn(line -> line.contains("steps aside"))
        .singleElement()
        .asString()
        .contains("direct buffers of io.netty", "org.lmdbjava.ByteBufProxy");
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "true, true"})
  void blockHoundSeesNoBlockingCallFromTheFirstBufferOn(boolean nested, boolean ebbStartsFirst) {
    String classPath = Jars.join(Jars.netty(), Jars.of(BlockHound.class), Jars.programs());
    String program = FirstBuffersProgram.class.getName();
    List<String> arguments =
        new ArrayList<>(
            List.of(
                AGENT,
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:+AllowRedefinitionToAddDeleteMethods",
                "-XX:+EnableDynamicAgentLoading",
                "-Djdk.attach.allowAttachSelf=true",
                "-DebbStartsFirst=" + ebbStartsFirst,
                "-cp"));
    arguments.addAll(
        nested
            ? List.of(Jars.programs(), NestedProgram.class.getName(), classPath, program)
            : List.of(classPath, program));

    assertThat(Child.run(arguments.toArray(String[]::new)))
        .contains("all on Ebb: true", "blocking calls: 0", "with one planted: 1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void memoryGoesBackAfterNettysLoaderIsClosed(boolean bringsEbb) {
    String job = Jars.join(Jars.netty(), Jars.programs());
    List<String> output =
        Child.run(
            AGENT,
            "-Dio.ebb.releaseDelay=100ms",
            "-cp",
            Jars.programs(),
            JobRunnerProgram.class.getName(),
            bringsEbb ? Jars.join(job, Jars.library()) : job);

    assertThat(output)
        .contains("got after the close: 48", "MiB held: 0")
        .noneMatch(line -> line.contains("NoClassDefFoundError"));
  }
}
