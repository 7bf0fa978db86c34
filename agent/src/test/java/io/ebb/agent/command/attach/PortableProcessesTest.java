package io.ebb.agent.command.attach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class PortableProcessesTest {
  @Test
  void refusesWhatIsNoJvmOrHasEnded() throws IOException {
    Processes processes = new PortableProcesses();
    Process cat = new ProcessBuilder("cat").start();
    try {
      assertThatThrownBy(() -> processes.check(cat.pid())).hasMessageContaining("is not a JVM");
      assertThat(cat.isAlive()).isTrue();
    } finally {
      cat.destroyForcibly().onExit().join();
    }
    assertThatThrownBy(() -> processes.check(cat.pid()))
        .hasMessageContaining("There is no process");
  }
}
