package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.os.OsDetector;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Kernel;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code -Dguard.buffers=1000000} runs this at full size. */
@EnabledOnOs(OS.LINUX)
@Tag("slow")
class GuardGrowthTest {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void mappingsAndAddressesStopGrowing(boolean scoped) {
    String buffers = System.getProperty("guard.buffers", "30000");

    System.out.print(
        ChildJvm.of(Churn.class).args(buffers, String.valueOf(scoped)).run().successfulOutput());
  }

  /** In a JVM of its own, because the kernel's figures are for the whole process. */
  static final class Churn {
    private static final int BATCH = 100;

    /** Twice a full quarantine of these sizes. Without reuse, 17,000 buffers would pass it. */
    private static final long CEILING = 2L * 8192 * 2 * OsDetector.direct().pageSize();

    /** The sizes are random, so the quarantine takes many turns to reach its peak. */
    private static final int SETTLED_AFTER = 250_000;

    private static final Random random = new Random(1);

    public static void main(String[] args) {
      int buffers = Integer.parseInt(args[0]);
      boolean scoped = Boolean.parseBoolean(args[1]);
      try (EbbAllocator allocator = EbbAllocator.builder().guard(Guard.ALL).build()) {
        run(allocator, buffers / 4, scoped);
        long mappedEarly = allocator.metric().mappedBytes();
        run(allocator, buffers - buffers / 4, scoped);

        List<String> mappings = Kernel.mappings("memfd:ebb-guard");
        System.out.printf(
            "%d guarded buffers in %d scopes: %d mappings over %d MiB, %d MiB after a quarter%n",
            buffers,
            scoped ? buffers / BATCH : 0,
            mappings.size(),
            Kernel.bytesOf(mappings) >> 20,
            mappedEarly >> 20);
        long mapped = allocator.metric().mappedBytes();
        assertThat(mapped).isPositive().isLessThanOrEqualTo(CEILING);
        if (buffers / 4 >= SETTLED_AFTER) {
          assertThat(mapped).isEqualTo(mappedEarly);
        }
        // The guard's first try of the system calls may still be mapped too.
        assertThat(Kernel.bytesOf(mappings)).isBetween(mapped, mapped + 65_536);
        assertThat(mappings).hasSizeLessThan(8);
      }
    }

    private static void run(EbbAllocator allocator, int buffers, boolean scoped) {
      for (int done = 0; done < buffers; done += BATCH) {
        if (scoped) {
          try (BufferScope scope = allocator.openScope("batch " + done)) {
            batch(scope);
          }
        } else {
          batch(allocator);
        }
      }
    }

    private static void batch(ByteBufAllocator allocator) {
      List<ByteBuf> live = new ArrayList<>();
      for (int i = 0; i < BATCH; i++) {
        live.add(allocator.directBuffer(1 + random.nextInt(1 << random.nextInt(17))).writeByte(i));
      }
      Collections.shuffle(live, random);
      live.forEach(ByteBuf::release);
    }
  }
}
