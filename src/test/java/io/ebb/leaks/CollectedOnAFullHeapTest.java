package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.BufferScope;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.testing.Ballast;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** Each child meets its first collected buffer with that code still cold. */
class CollectedOnAFullHeapTest {
  private static final String FIRST_LEAK = "the first leak follows";

  @Test
  void theMemoryGoesBackAlthoughNothingCanBeReported() {
    ChildJvm child =
        ChildJvm.of(FullHeap.class)
            .jvmArgs("-Xmx12m", "-XX:+UseSerialGC", "-XX:-UseTLAB", "-XX:MarkSweepDeadRatio=0");

    assertThat(child.run().successfulOutput()).contains("live on the full heap: 0");
  }

  @Test
  void theFirstLeakLoadsNoneOfTheCodeThatRunsUnderTheLock() {
    String output = ChildJvm.of(FirstLeak.class).jvmArgs("-verbose:class").run().successfulOutput();

    assertThat(output.substring(output.indexOf(FIRST_LEAK)))
        .contains("LEAK:")
        .doesNotContain("report.SiteTable", "report.CollectedSites$", "runtime.ObjectMethods");
  }

  private static Rig tracking() {
    Rig rig = Rig.real(Rig.settings().leakTracking(LeakTracking.ALL));
    rig.allocator.directBuffer(1000).release();
    rig.pass();
    return rig;
  }

  static final class FullHeap {
    private static final ByteBuf[] BUFFERS = new ByteBuf[200];

    private FullHeap() {}

    public static void main(String[] args) throws InterruptedException {
      Rig rig = tracking();
      Arrays.setAll(BUFFERS, unused -> rig.allocator.directBuffer(1000));
      Arrays.fill(BUFFERS, null);
      Ballast ballast = new Ballast();
      Thread.sleep(1);
      ballast.fill(); // Its collections find the buffers.
      Thread.sleep(200);
      ballast.fill();
      for (int pass = 0; pass < 5; pass++) {
        try {
          rig.pass();
        } catch (OutOfMemoryError ignored) {
          // The releaser goes on too.
        }
        Thread.sleep(200);
      }
      ballast.dropAll();
      System.out.println("live on the full heap: " + rig.metric.liveBuffers());
    }
  }

  static final class FirstLeak {
    private FirstLeak() {}

    public static void main(String[] args) {
      Rig rig = tracking();
      System.out.println(FIRST_LEAK);
      BufferScope scope = rig.allocator.openScope("leaky");
      for (int i = 0; i < 2; i++) {
        scope.directBuffer(1000);
      }
      Gc.until(
          "both are reclaimed",
          () -> {
            rig.pass();
            return rig.metric.liveBuffers() == 0;
          });
    }
  }
}
