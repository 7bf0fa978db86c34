package io.ebb.agent.measure;

import io.ebb.agent.harness.BigProgram;
import io.ebb.testing.Child;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.LongSummaryStatistics;

/**
 * Measures the big programs' resident memory around a burst, with and without the agent, and prints
 * Markdown. {@code scripts/big-programs --measure} runs this.
 */
public final class BigProgramsMeasurement {
  /**
   * A heap that is resident from the start, so that what moves is the memory outside it. In smaller
   * regions, each of Spark's arrays of 1 MiB would take two, and fill the heap.
   */
  private static final List<String> FIXED_HEAP =
      List.of(
          "-Xms1g",
          "-Xmx1g",
          "-XX:+AlwaysPreTouch",
          "-XX:G1HeapRegionSize=8m",
          "-XX:MaxDirectMemorySize=3g");

  private BigProgramsMeasurement() {}

  /** Takes an empty folder for the programs' data. */
  public static void main(String[] args) throws IOException {
    System.out.println("| resident, MiB | before | at the peak | 10 s after |");
    System.out.println("| --- | ---: | ---: | ---: |");
    for (String name : BigProgram.chosen()) {
      for (boolean agent : new boolean[] {false, true}) {
        burst(name, agent, Files.createTempDirectory(Path.of(args[0]), name));
      }
    }
  }

  private static void burst(String name, boolean agent, Path folder) throws IOException {
    try (BigProgram program = new BigProgram(name, "burst", agent, FIXED_HEAP, folder)) {
      Child process = program.application.process;
      if (agent) {
        process.awaitLine("[ebb-agent] Ebb is on");
      }
      long before = residentMib(process);
      LongSummaryStatistics during = new LongSummaryStatistics();
      program.begin();
      process.await(
          "the end of the burst",
          () -> {
            during.accept(residentMib(process));
            return program.isAllRight();
          });
      Child.pause(10_000);
      System.out.printf(
          "| %s%s | %s | %s | %s |%n",
          name, agent ? " with the agent" : "", before, during.getMax(), residentMib(process));
    }
  }

  private static long residentMib(Child process) {
    try {
      for (String line : Files.readAllLines(Path.of("/proc/" + process.pid() + "/status"))) {
        if (line.startsWith("VmRSS:")) {
          return Long.parseLong(line.replaceAll("\\D", "")) >> 10;
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(process.toString(), e);
    }
    throw new IllegalStateException("The end came too soon for " + process);
  }
}
