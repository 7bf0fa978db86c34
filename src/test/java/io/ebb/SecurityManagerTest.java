package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.testing.ChildJvm;
import io.netty.buffer.ByteBuf;
import io.netty.channel.DefaultEventLoop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Under a security manager, Ebb does without whatever it is denied. */
@EnabledForJreRange(maxVersion = 23)
class SecurityManagerTest {
  private static final String READ_PROPERTIES =
      "permission java.util.PropertyPermission \"*\", \"read\";";

  /** Without this, Netty 4.2 can make no buffer of any kind. */
  private static final String FOR_NETTY =
      "permission java.lang.reflect.ReflectPermission \"suppressAccessChecks\";";

  @TempDir private Path folder;

  private String runWith(String permissions, String... flags) throws IOException {
    Path policy =
        Files.writeString(folder.resolve("policy"), "grant {" + FOR_NETTY + permissions + "};");
    String output =
        ChildJvm.of(UseEverything.class)
            .jvmArgs("-Djava.security.manager", "-Djava.security.policy==" + policy)
            .jvmArgs("-Dio.ebb.maxDirectMemory=32m")
            .jvmArgs(flags)
            .run()
            .successfulOutput();
    assertThat(output).contains("all done").doesNotContain("releaser failed");
    return output;
  }

  @Test
  void readingPropertiesIsEnough() throws IOException {
    assertThat(runWith(READ_PROPERTIES, "-Dio.ebb.guard=sampled"))
        .contains("limit 33554432", "Ebb falls back", "security manager");
  }

  @Test
  void aFlightRecordingChangesNothing() throws IOException {
    assertThat(runWith(READ_PROPERTIES, "-XX:StartFlightRecording:disk=false"))
        .contains("Started recording");
  }

  @Test
  void withNoPropertyReadableTheDefaultsApply() throws IOException {
    assertThat(runWith("")).contains("Ebb falls back").doesNotContain("limit 33554432");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void withWhatJnaNeedsPagesStillGoBack() throws IOException {
    String forJna =
        """
        permission java.util.PropertyPermission "jna.*", "read,write";
        permission java.util.PropertyPermission "jnidispatch.path", "read,write";
        permission java.lang.RuntimePermission "*";
        permission java.io.FilePermission "<<ALL FILES>>", "read";
        permission java.io.FilePermission "${jna.tmpdir}/-", "read,write,delete";
        permission java.io.FilePermission "${jna.tmpdir}", "read,write";
        """;

    assertThat(runWith(READ_PROPERTIES + forJna, "-Djna.tmpdir=" + folder, "-Dio.ebb.guard=all"))
        .contains("mmap through", "can't keep its journal");
  }

  static final class UseEverything {
    public static void main(String[] args) throws Exception {
      try (EbbAllocator allocator =
          EbbAllocator.builder()
              .releaseDelay(Duration.ZERO)
              .leakTracking(LeakTracking.ALL)
              .build()) {
        serve(allocator);
        DefaultEventLoop loop = new DefaultEventLoop((ThreadFactory) UseEverything::daemon);
        loop.submit(() -> serve(allocator)).get();
        while (allocator.metric().usedHeapMemory() > 0) {
          TimeUnit.MILLISECONDS.sleep(10); // Until the releaser has done its work.
        }
        try (BufferScope scope = allocator.openScope("leaky")) {
          ByteBuf leaked = scope.directBuffer(64).touch("a hint");
          System.out.println(scope.leakReport().toJson() + allocator.leakReport());
          leaked.release();
        }
        try {
          allocator.directBuffer(1 << 30).release();
        } catch (OutOfMemoryError refused) {
          System.out.println(refused.getMessage());
        }
        allocator.trim();
        System.out.println(allocator.dumpStats() + "limit " + allocator.metric().maxDirectMemory());
      }
      System.out.println("all done");
    }

    private static Thread daemon(Runnable task) {
      Thread thread = new Thread(task);
      thread.setDaemon(true);
      return thread;
    }

    private static void serve(EbbAllocator allocator) {
      for (int size : new int[] {64, 100_000, 1 << 20, 5 << 20}) {
        ByteBuf direct = allocator.directBuffer(8).writeZero(size);
        allocator.heapBuffer().writeBytes(direct).release();
        direct.release();
      }
    }
  }
}
