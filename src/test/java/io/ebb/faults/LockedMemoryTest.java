package io.ebb.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.jna.NativeLibrary;
import io.ebb.Rig;
import io.ebb.internal.memory.buffer.Whereabouts;
import io.ebb.internal.os.OsDetector;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Kernel;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Elasticsearch and Cassandra call {@code mlockall(MCL_CURRENT)} while they start. */
class LockedMemoryTest {
  private static final int MIB = 1 << 20;

  @Test
  void lockedPagesStillGoBackAndOneLineSaysSo() {
    assumeTrue(OsDetector.direct().givesPagesBack(), "the fallback gives no pages back");
    String output = ChildJvm.of(Locker.class).jvmArgs("-Xmx32m").run().successfulOutput();
    assumeTrue(!output.contains("can't lock"), "ulimit -l is too low");

    assertThat(output).contains("all went back");
    assertThat(output.lines().filter(line -> line.contains("mlockall"))).hasSize(1);
  }

  static final class Locker {
    private Locker() {}

    public static void main(String[] args) {
      try (Rig rig = Rig.real(Rig.settings().maxDirectMemory(16 * MIB))) {
        ByteBuf kept = Marked.mark(rig.allocator.directBuffer(4096), 1);
        ByteBuf large = Marked.mark(rig.allocator.directBuffer(15 * MIB), 2);
        long address = Whereabouts.of(large).address();
        NativeLibrary libc = NativeLibrary.getProcess();
        // Where all of the process is too much to lock, one page has the same effect.
        if (libc.getFunction("mlockall").invokeInt(new Object[] {1}) != 0
            && libc.getFunction("mlock").invokeInt(new Object[] {address, 1L}) != 0) {
          System.out.println("can't lock");
          return;
        }
        large.release();

        List<ByteBuf> others =
            Stream.generate(() -> rig.allocator.directBuffer(MIB)).limit(15).toList();
        others.forEach(ByteBuf::release);
        rig.allocator.trim();

        int page = OsDetector.direct().pageSize();
        assertThat(rig.metric.usedDirectMemory()).isEqualTo(page);
        assertThat(Kernel.residency(address, 8, page)).isEqualTo("--------");
        Marked.check(kept, 1);
        kept.release();
      }
      System.out.println("all went back");
    }
  }
}
