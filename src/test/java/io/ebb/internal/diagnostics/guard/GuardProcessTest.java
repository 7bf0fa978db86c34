package io.ebb.internal.diagnostics.guard;

import static io.ebb.internal.diagnostics.guard.ShadowGuardTest.view;
import static io.ebb.testing.Faults.faults;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.internal.memory.space.Limit;
import io.ebb.internal.memory.space.SharedLimit;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.ebb.testing.Kernel;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What the guard does to a whole process: its limits, and what it leaves behind. */
@EnabledOnOs(OS.LINUX)
class GuardProcessTest {
  private static final String UNGUARDED = "The guard serves unguarded buffers";

  @TempDir Path folder;

  private ChildJvm child(Class<?> main) {
    return ChildJvm.of(main).jvmArgs("-Dio.ebb.guardDirectory=" + folder);
  }

  private static int maxMapCount() throws IOException {
    return Integer.parseInt(Files.readAllLines(Path.of("/proc/sys/vm/max_map_count")).get(0));
  }

  @Test
  void nearTheKernelsLimitBuffersGoUnguardedAndTheLogSaysSoOnce() throws IOException {
    assumeTrue(maxMapCount() < 300_000, "reaching a raised limit takes too long");

    assertThat(child(Hoard.class).run().successfulOutput())
        .containsOnlyOnce(UNGUARDED)
        .contains("vm.max_map_count");
    assertThat(folder).as("after a clean exit without a close").isEmptyDirectory();
  }

  static final class Hoard {
    public static void main(String[] args) throws IOException {
      ShadowGuard guard = ShadowGuard.open(new Limit(Long.MAX_VALUE, new SharedLimit()));
      List<Shadow> live = new ArrayList<>();
      for (Shadow next; (next = guard.allocate(64, null)) != null; ) {
        live.add(next);
      }

      assertThat(live.size()).isBetween(maxMapCount() / 3, maxMapCount() * 3 / 8);
      assertThat(guard.allocate(64, null)).isNull();
      live.get(0).release();
      assertThat(guard.allocate(64, null)).isNotNull();
    }
  }

  @Test
  void whenTheOsRefusesBuffersGoUnguardedAndNothingIsLost() {
    // 64 MiB or 128 MiB, by the shell's block size: room for the journal but not the buffer.
    String output = child(TooLarge.class).ulimit("-f", 128 * 1024).run().successfulOutput();

    assertThat(output).containsOnlyOnce(UNGUARDED).contains("EFBIG");
  }

  static final class TooLarge {
    public static void main(String[] args) {
      Limit limit = new Limit(Long.MAX_VALUE, new SharedLimit());
      ShadowGuard guard = ShadowGuard.open(limit);

      assertThat(guard.allocate(200 << 20, null)).isNull();
      assertThat(guard.allocate(200 << 20, null)).isNull();
      assertThat(limit.held()).isZero();
      assertThat(guard.allocate(64, null)).isNotNull();
    }
  }

  @Test
  void withoutAFolderForTheJournalRecordsStayInMemory() {
    String output =
        child(Describe.class)
            .jvmArgs("-Dio.ebb.guardDirectory=" + folder.resolve("missing"))
            .run()
            .successfulOutput();

    assertThat(output).containsOnlyOnce("won't survive a crash").contains("released by");
  }

  static final class Describe {
    public static void main(String[] args) {
      ShadowGuard guard = ShadowGuard.open(new Limit(Long.MAX_VALUE, new SharedLimit()));
      Shadow shadow = guard.allocate(64, null);
      shadow.release();
      System.out.println(guard.describe(shadow.address()).orElseThrow());
    }
  }

  @Test
  void aClosedOrDroppedGuardLeavesNoMappingDescriptorFileOrThread() {
    child(Leave.class).args(folder.toString()).run().successfulOutput();
  }

  static final class Leave {
    public static void main(String[] args) {
      File folder = new File(args[0]);
      ShadowGuard closed = ShadowGuard.open(new Limit(Long.MAX_VALUE, new SharedLimit()));
      closeWithAStaleView(closed, folder);
      awaitNothingLeft(folder);
      assertThat(closed.mappedBytes()).isZero();

      ShadowGuard.open(new Limit(Long.MAX_VALUE, new SharedLimit())).allocate(64, null);
      awaitNothingLeft(folder);
    }

    private static void closeWithAStaleView(ShadowGuard guard, File folder) {
      Shadow shadow = guard.allocate(64, null);
      ByteBuffer stale = view(shadow, 64);
      guard.close();
      assertThat(descriptors()).isEqualTo(2);
      assertThat(folder.list()).hasSize(1);

      shadow.release();
      shadow = null;
      assertThat(descriptors()).isZero();
      assertThat(folder.list()).isEmpty();
      Gc.until("the journal is unmapped", () -> Kernel.mappings(".journal").isEmpty());
      assertThat(faults(() -> stale.put(0, (byte) 1))).as("still mapped, still dead").isTrue();
    }

    private static void awaitNothingLeft(File folder) {
      Gc.until("no mapping is left", () -> Kernel.mappings("ebb-guard").isEmpty());
      Gc.until("no file is left", () -> descriptors() == 0 && folder.list().length == 0);
      Gc.until(
          "no thread is left",
          () ->
              Thread.getAllStackTraces().keySet().stream()
                  .noneMatch(thread -> thread.getName().startsWith("Cleaner-")));
    }

    private static long descriptors() {
      try (Stream<Path> open = Files.list(Path.of("/proc/self/fd"))) {
        return open.filter(Leave::isTheGuards).count();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private static boolean isTheGuards(Path descriptor) {
      try {
        return Files.readSymbolicLink(descriptor).toString().contains("ebb-guard");
      } catch (IOException closedMeanwhile) {
        return false;
      }
    }
  }
}
