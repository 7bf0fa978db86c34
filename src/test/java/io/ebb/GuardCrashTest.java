package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.guard.JournalReader;
import io.ebb.testing.ChildJvm;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class GuardCrashTest {
  @Test
  void theRecordSurvivesACrashInNativeCode(@TempDir Path folder) throws IOException {
    Path crashLog = folder.resolve("hs_err.log");
    ChildJvm.Result crash =
        ChildJvm.of(Crash.class)
            .ulimit("-c", 0)
            .jvmArgs(
                "-Dio.ebb.guard=all",
                "-Dio.ebb.guardDirectory=" + folder,
                "-XX:ErrorFile=" + crashLog)
            .run();
    assertThat(crash.exitCode()).isNotZero();
    assertThat(crash.output()).contains("SIGBUS");
    Path journal;
    try (Stream<Path> files = Files.list(folder)) {
      journal = files.filter(file -> file.toString().endsWith(".journal")).findAny().orElseThrow();
    }

    String record =
        ChildJvm.of(JournalReader.class)
            .withoutJar("netty")
            .withoutJar("jna")
            .args(crashLog.toString(), journal.toString())
            .run()
            .successfulOutput();

    assertThat(record)
        .contains("A buffer of 50000 bytes")
        .containsPattern("allocated by thread \"main\".*\n\tat \\S+Crash.receive\\(")
        .containsPattern("released by thread \"main\".*\n\tat \\S+Crash.releaseTooEarly\\(");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(journal)))
        .isEqualTo("rw-------");
  }

  static final class Crash {
    public static void main(String[] args) {
      EbbAllocator allocator = new EbbAllocator();
      allocator.directBuffer(10).release();
      ByteBuf buffer = receive(allocator);
      ByteBuffer view = buffer.nioBuffer(20_000, 1000);
      releaseTooEarly(buffer);
      allocator.directBuffer(50_001).release();

      Deflater deflater = new Deflater();
      deflater.setInput(view);
      deflater.deflate(new byte[100]);
    }

    private static ByteBuf receive(EbbAllocator allocator) {
      return allocator.directBuffer(50_000);
    }

    private static void releaseTooEarly(ByteBuf buffer) {
      buffer.release();
    }
  }
}
