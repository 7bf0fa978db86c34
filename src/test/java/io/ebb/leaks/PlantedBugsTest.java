package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.BufferScope;
import io.ebb.LeakSite;
import io.ebb.LeakSite.Evidence;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.testing.CapturedLog;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.netty.buffer.PooledByteBufAllocator;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Which kinds of bug Ebb finds, and which Netty's paranoid level does. */
class PlantedBugsTest {
  static final List<String> UNREACHABLE =
      List.of(
          "forgottenRelease",
          "exceptionPath",
          "extraRetain",
          "leakedSlice",
          "componentLeftInAComposite");

  @AutoClose private final Rig rig = Rig.fake(Rig.settings().leakTracking(LeakTracking.ALL));
  @AutoClose private final CapturedLog log = new CapturedLog("io.netty");

  /** A leaked composite is a site of its own, beside its component's. */
  private static int sitesOf(String bug) {
    return bug.equals("componentLeftInAComposite") ? 2 : 1;
  }

  private static void assertSite(List<LeakSite> sites, Evidence evidence, String method) {
    assertThat(sites)
        .hasSize(sitesOf(method))
        .allMatch(site -> site.evidence() == evidence)
        .allMatch(site -> site.stack().get(0).getMethodName().equals(method));
    assertThat(sites.get(0).bytes()).isEqualTo(100 * sites.get(0).count());
  }

  @ParameterizedTest
  @FieldSource("UNREACHABLE")
  void aCollectedLeakIsNamedAndLoggedOnceForItsSite(String bug) {
    for (int i = 0; i < 3; i++) {
      new Bugs(rig.allocator).plant(bug);
    }
    Gc.until(
        "all three are found",
        () ->
            rig.allocator.leakReport().sites().stream().filter(site -> site.count() == 3).count()
                == sitesOf(bug));

    assertSite(rig.allocator.leakReport().sites(), Evidence.COLLECTED, bug);
    assertThat(log.lines())
        .hasSize(sitesOf(bug))
        .allMatch(line -> line.startsWith("LEAK: ByteBuf.release() was not called"))
        .allMatch(line -> line.contains("Bugs." + bug));
  }

  @ParameterizedTest
  @FieldSource("UNREACHABLE")
  void aScopeNamesTheLeakWithoutACollection(String bug) {
    BufferScope scope = rig.allocator.openScope("test");
    new Bugs(scope).plant(bug);
    scope.close();

    assertThat(scope.leakReport().sites())
        .hasSize(sitesOf(bug))
        .allSatisfy(site -> assertThat(site.stack().get(0).getMethodName()).isEqualTo(bug));
  }

  @Test
  void anUndrainedQueueIsNamedOnceItIsOld() {
    Bugs bugs = new Bugs(rig.allocator);
    bugs.undrainedQueue();
    rig.idle(Duration.ofSeconds(4));
    assertThat(rig.allocator.leakReport().sites()).isEmpty();
    rig.idle(Duration.ofSeconds(1));

    assertSite(rig.allocator.leakReport().sites(), Evidence.OLD, "undrainedQueue");
    bugs.queue.remove().release();
    assertThat(rig.allocator.leakReport().sites()).isEmpty();
  }

  @Test
  void leakedMemoryIsReclaimedOnlyIfNoViewWasTaken() {
    Bugs bugs = new Bugs(rig.allocator);
    ByteBuffer view = bugs.viewOfALeakedBuffer();
    bugs.forgottenRelease();
    Gc.until(
        "the releaser has found both",
        () -> {
          rig.pass();
          return log.lines().size() == 2;
        });

    assertThat(rig.metric.liveBuffers()).isEqualTo(1);
    String json = rig.allocator.leakReport().toJson();
    assertThat(json.substring(json.indexOf("liveStacks")))
        .as("the flame graph's stacks")
        .contains("viewOfALeakedBuffer")
        .doesNotContain("forgottenRelease");
    rig.allocator.buffer(100).writeInt(7).release();
    rig.allocator.trim();
    assertThat(view.getInt(0)).isEqualTo(42);
  }

  @Test
  void nettysParanoidLevelFindsOnlyTheUnreachableOnes() {
    String output =
        ChildJvm.of(OnNetty.class)
            .jvmArgs("-Dio.netty.leakDetection.level=paranoid")
            .run()
            .successfulOutput();

    assertThat(output).contains(UNREACHABLE).contains("the stale view went unnoticed");
    assertThat(output).doesNotContain("undrainedQueue", "staleView");
  }

  static final class OnNetty {
    public static void main(String[] args) {
      CapturedLog log = new CapturedLog("io.netty");
      Bugs bugs = new Bugs(PooledByteBufAllocator.DEFAULT);
      bugs.undrainedQueue();
      ByteBuffer stale = bugs.staleView();
      stale.putInt(0, stale.getInt(0) + 1);
      System.out.println("the stale view went unnoticed");
      UNREACHABLE.forEach(bugs::plant);
      Gc.until(
          "Netty has reported",
          () -> {
            PooledByteBufAllocator.DEFAULT.buffer().release();
            return UNREACHABLE.stream().allMatch(log.lines().toString()::contains);
          });
      System.out.println(log.lines());
      bugs.queue.remove().release();
    }
  }
}
