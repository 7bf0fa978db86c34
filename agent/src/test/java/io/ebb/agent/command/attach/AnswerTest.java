package io.ebb.agent.command.attach;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class AnswerTest {
  @Test
  void anOlderEbbsRawTextCannotSteerATerminal() {
    String raw = "a" + (char) 0x1b + "b" + (char) 0x202e + "c" + (char) 0x2028 + "\n\tü";

    assertThat(new Answer(Map.of("text", raw)).text("text")).isEqualTo("a?b?c?\n\tü");
  }
}
