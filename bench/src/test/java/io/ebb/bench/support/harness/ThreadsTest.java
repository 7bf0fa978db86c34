package io.ebb.bench.support.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class ThreadsTest {
  @Test
  void aProcessWithARunningThreadIsNotAsleep() {
    // The thread that asks is running.
    assertThat(Threads.awaitAsleep(ProcessHandle.current().pid(), Duration.ZERO)).isFalse();
  }

  @Test
  void aProcessThatWaitsForInputFallsAsleep() throws IOException {
    Process reader = new ProcessBuilder("cat").start();
    try {
      assertThat(Threads.awaitAsleep(reader.pid(), Duration.ofMinutes(1))).isTrue();
    } finally {
      reader.destroyForcibly();
    }
  }
}
