package io.ebb.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.Rig;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.ebb.testing.Kernel;
import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class LeftoversTest {
  @Test
  void closedAndDroppedAllocatorsLeaveNoThreadAndNoMapping() {
    String output = ChildJvm.of(Allocators.class).run().successfulOutput();
    assertThat(output).contains("200 allocators left 0 threads and 0 mappings");
  }

  static final class Allocators {
    private static final long CHUNK = 4 << 20;

    private Allocators() {}

    public static void main(String[] args) {
      EventExecutor loop = new DefaultEventExecutor();
      try {
        Loops.startLibraries(loop);
        Gc.until("Ebb's threads have ended", () -> !hasCleanerOrReleaser());
        Set<Thread> before = Thread.getAllStackTraces().keySet();

        int count = useAndCloseOrDrop(loop);

        Gc.until("the threads have ended", () -> threadsSince(before) == 0);
        Gc.until("the chunks are unmapped", () -> chunkMappings().isEmpty());
        System.out.printf(
            "%d allocators left %d threads and %d mappings%n",
            count, threadsSince(before), chunkMappings().size());
      } finally {
        Loops.end(loop);
      }
    }

    private static int useAndCloseOrDrop(EventExecutor loop) {
      List<EbbAllocator> allocators = new ArrayList<>();
      for (int i = 0; i < 200; i++) {
        EbbAllocator allocator = new EbbAllocator();
        allocators.add(allocator);
        loop.submit(() -> Loops.stockCache(allocator)).syncUninterruptibly();
        Stream.of(100, 5 << 20).map(allocator::directBuffer).forEach(ByteBuf::release);
      }
      assertThat(Kernel.bytesOf(chunkMappings())).isGreaterThanOrEqualTo(200 * 3 * CHUNK);
      for (int i = 0; i < allocators.size(); i += 2) {
        allocators.get(i).close();
        loop.submit(() -> {}).syncUninterruptibly();
        Rig.validate(allocators.get(i));
      }
      return allocators.size();
    }

    private static boolean hasCleanerOrReleaser() {
      return Thread.getAllStackTraces().keySet().stream()
          .anyMatch(thread -> thread.getName().matches("Cleaner-.*|ebb-.*"));
    }

    private static long threadsSince(Set<Thread> before) {
      return Thread.getAllStackTraces().keySet().stream().filter(t -> !before.contains(t)).count();
    }

    /** The kernel's lines for ranges of a chunk or more that have opted out of huge pages. */
    private static List<String> chunkMappings() {
      List<String> found = new ArrayList<>();
      String range = "";
      try {
        for (String line : Files.readAllLines(Path.of("/proc/self/smaps"))) {
          if (line.startsWith("VmFlags:")) {
            if (line.contains(" nh") && Kernel.bytesOf(List.of(range)) >= CHUNK) {
              found.add(range);
            }
          } else if (!Character.isUpperCase(line.charAt(0))) {
            range = line;
          }
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return found;
    }
  }
}
