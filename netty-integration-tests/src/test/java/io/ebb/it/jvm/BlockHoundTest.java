package io.ebb.it.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class BlockHoundTest {
  @Test
  void noEventLoopBlocksInEbb() throws Exception {
    List<String> output =
        Programs.run(
            BlockHoundProgram.class,
            // Netty's module holds an integration for BlockHound, which is on the class path.
            "--add-reads=io.netty.common=ALL-UNNAMED",
            "-XX:+IgnoreUnrecognizedVMOptions",
            "-XX:+AllowRedefinitionToAddDeleteMethods",
            "-XX:+EnableDynamicAgentLoading",
            "-Djdk.attach.allowAttachSelf=true");

    assertThat(output).contains("blocking calls in Ebb: 0", "blocking calls with one planted: 1");
  }
}
