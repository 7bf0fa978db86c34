package io.ebb.agent.command;

import static io.ebb.agent.command.BacklogIT.publisher;
import static io.ebb.agent.command.Outcome.ebb;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Memory that isn't Ebb's, in an unchanged server under the agent. */
@EnabledOnOs(OS.LINUX)
@Timeout(300)
@Tag("slow")
class OtherMemoryIT {
  private static final String[] FIRST_BUFFERS = {"subscribe 65536", "publish 1", "read 1"};

  private static String sites(Running server) throws Exception {
    return ebb("leaks", server.pid(), "--json").json().get("sites").toString();
  }

  @Test
  void countsUnpooledBuffersAndFindsTheLineThatKeepsThem() throws Exception {
    try (Running server = publisher("-Dio.ebb.maxDirectMemory=16m")) {
      server.order(FIRST_BUFFERS);
      server.order("keep 80");

      String leaks = "";
      for (int i = 0; i < 60 && !leaks.contains("Unpooled direct buffers"); i++) {
        leaks = ebb("leaks", server.pid()).text(); // A site shows once its buffers are old.
      }
      assertThat(leaks).contains("Unpooled direct buffers", "Publisher.keepUnpooled(");
      assertThat(ebb("status", server.pid()).text())
          .contains("Unpooled 80.0 MiB", "0 requests refused")
          .containsPattern("other direct 8[01]\\.. MiB")
          .doesNotContain("isn't in Netty's buffers");

      assertThat(sites(server)).contains("keepUnpooled");
      server.order("release");
      assertThat(sites(server)).doesNotContain("keepUnpooled");
      assertThat(ebb("status", server.pid()).text()).contains("Unpooled 0 B");

      server.order("keep 8", "drop");
      assertThat(ebb("leaks", server.pid()).text()).doesNotContain("keepUnpooled");
      assertThat(server.log()).doesNotContain("io.ebb.internal");
    }
  }

  @Test
  void saysThatAGrowingHeapIsNotNettys() throws Exception {
    try (Running server = publisher("-Xms1g", "-Xmx1g")) {
      server.order(FIRST_BUFFERS);
      String status = "";
      // The growth counts from the releaser's first pass.
      for (int i = 0; i < 3 && !status.contains("It grew by"); i++) {
        server.order("fill 80");
        status = ebb("status", server.pid()).text();
      }

      assertThat(status)
          .contains("The growth isn't in Netty's buffers")
          .as("only the heap's resident part counts")
          .doesNotContain("the rest 0 B");
    }
  }
}
