package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.testing.ChildJvm;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Where the process is limited, the allocator still serves buffers or says why it can't. */
@EnabledOnOs(OS.LINUX)
class RestrictedProcessTest {
  private static void assertFallsBack(ChildJvm child, String reason) {
    String output = child.run().successfulOutput();

    assertThat(output.lines().filter(line -> line.contains("Ebb falls back")))
        .singleElement()
        .asString()
        .contains(reason, "whole empty chunks");
    assertThat(output).contains("served by", "the JDK's direct buffers");
  }

  @Test
  void nativeAccessCanBeSwitchedOff() {
    assertFallsBack(
        ChildJvm.of(Serve.class).jvmArgs("-Dio.ebb.nativeAccess= FALSE "), "io.ebb.nativeAccess");
  }

  @Test
  @EnabledForJreRange(maxVersion = 21)
  void jnaMayBeMissing() {
    assertFallsBack(ChildJvm.of(Serve.class).withoutJar("jna"), "JNA is missing");
  }

  @Test
  @EnabledForJreRange(maxVersion = 21)
  void jnaMayHaveNowhereToUnpack(@TempDir Path folder) throws IOException {
    Path notAFolder = Files.createFile(folder.resolve("file"));

    assertFallsBack(
        ChildJvm.of(Serve.class).jvmArgs("-Djna.tmpdir=" + notAFolder), "JNA can't load");
  }

  @Test
  @EnabledForJreRange(minVersion = 24)
  void nativeAccessMayBeDenied() {
    assertFallsBack(
        ChildJvm.of(Serve.class).withoutNativeAccessFlag().jvmArgs("--illegal-native-access=deny"),
        "--enable-native-access=ALL-UNNAMED");
  }

  @Test
  @EnabledForJreRange(minVersion = 22)
  void aNewJavaNeverLoadsJna() {
    assertThat(ChildJvm.of(Serve.class).jvmArgs("-verbose:class").run().successfulOutput())
        .contains("io.ebb.internal.os.ForeignLibc", "mmap through the foreign function API")
        .doesNotContain("com.sun.jna");
  }

  @Test
  void guardingEverythingFailsAtConstructionWhereItCannotWork() {
    ChildJvm.Result result =
        ChildJvm.of(Serve.class).jvmArgs("-Dio.ebb.nativeAccess=false", "-Dio.ebb.guard=all").run();

    assertThat(result.exitCode()).isOne();
    assertThat(result.output())
        .contains("can't because io.ebb.nativeAccess is false", "io.ebb.guard=off", "<init>");
  }

  static final class Serve {
    public static void main(String[] args) {
      try (EbbAllocator first = new EbbAllocator();
          EbbAllocator second = new EbbAllocator()) {
        serveEachTier(first);
        serveEachTier(second);
        System.out.println("served by " + second);
      }
    }
  }

  @Test
  void anAddressSpaceLimitEndsInAClearErrorAndServiceGoesOn() {
    String output =
        ChildJvm.of(Exhaust.class)
            .ulimit("-v", 4L << 20)
            .jvmArgs("-Xmx64m", "-XX:+UseSerialGC", "-XX:CompressedClassSpaceSize=64m")
            .jvmArgs("-XX:ActiveProcessorCount=2", "-Dio.ebb.maxDirectMemory=64g")
            .run()
            .successfulOutput();

    assertThat(output).contains("served again");
  }

  static final class Exhaust {
    private static final int SIZE = 512 << 20;

    public static void main(String[] args) {
      try (EbbAllocator allocator = new EbbAllocator()) {
        serveEachTier(allocator);
        List<ByteBuf> live = new ArrayList<>();

        assertThatThrownBy(
                () -> {
                  while (live.size() < 16) {
                    live.add(allocator.directBuffer(SIZE));
                  }
                })
            .isInstanceOf(OutOfMemoryError.class)
            .hasMessageContainingAll("ENOMEM", "ulimit -v");

        assertThat(allocator.metric().liveBytes()).isEqualTo((long) live.size() * SIZE);
        live.forEach(ByteBuf::release);
        allocator.directBuffer(SIZE).writeLong(1).release();
        serveEachTier(allocator);
        allocator.trim();
        assertThat(allocator.metric().usedDirectMemory()).isZero();
        System.out.println("served again");
      }
    }
  }

  private static void serveEachTier(EbbAllocator allocator) {
    for (int size : new int[] {64, 100_000, 1 << 20, 5 << 20}) {
      ByteBuf buffer = allocator.directBuffer(size).setLong(size - 8, size);
      allocator.trim();
      assertThat(buffer.getLong(size - 8)).isEqualTo(size);
      buffer.release();
    }
  }
}
