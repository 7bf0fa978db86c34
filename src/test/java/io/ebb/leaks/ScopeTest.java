package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.ebb.BufferScope;
import io.ebb.LeakSite;
import io.ebb.LeakSite.Evidence;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.testing.CapturedLog;
import io.ebb.testing.Gc;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.CompositeByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ScopeTest {
  @AutoClose private final CapturedLog log = new CapturedLog("io.ebb");

  @ParameterizedTest
  @EnumSource
  void countsAreExactAtAnyLevelAndALateReleaseClearsTheReport(LeakTracking tracking) {
    try (Rig rig = Rig.fake(Rig.settings().leakTracking(tracking))) {
      BufferScope scope = rig.allocator.openScope("request 7");
      List<ByteBuf> buffers = new ArrayList<>();
      for (int i = 0; i < 1000; i++) {
        buffers.add(scope.buffer(10).capacity(20));
        scope.heapBuffer(99).release();
      }
      ByteBuf outside = rig.allocator.buffer(5);
      assertThat(scope.leakReport().sites())
          .extracting(LeakSite::evidence)
          .containsOnly(Evidence.LIVE_IN_SCOPE);
      assertThat(rig.allocator.leakReport().sites()).isEmpty();

      scope.close();
      scope.close();

      assertThat(log.lines()).singleElement().asString().contains("request 7", "1,000 buffers");
      for (List<LeakSite> sites :
          List.of(scope.leakReport().sites(), rig.allocator.leakReport().sites())) {
        assertThat(sites).extracting(LeakSite::evidence).containsOnly(Evidence.OUTLIVED_SCOPE);
        assertThat(sites.stream().mapToLong(LeakSite::count).sum()).isEqualTo(1000);
        assertThat(sites.stream().mapToLong(LeakSite::bytes).sum()).isEqualTo(20_000);
        assertThat(sites.stream().anyMatch(site -> site.stack().isEmpty()))
            .isEqualTo(tracking != LeakTracking.ALL);
      }
      buffers.forEach(ByteBuf::release);
      assertThat(scope.liveBytes()).isZero();
      assertThat(scope.leakReport().sites()).isEmpty();
      assertThat(rig.allocator.leakReport().sites()).isEmpty();
      outside.release();
    }
  }

  @Test
  void aClosedScopeRefusesOnlyDirectRequests() {
    try (Rig rig = Rig.fake()) {
      BufferScope scope = rig.allocator.openScope("done");
      ByteBuf buffer = scope.buffer(8).writeLong(1);
      CompositeByteBuf composite = scope.compositeBuffer();
      assertThat(buffer.alloc()).isSameAs(scope);
      scope.close();

      assertThatIllegalStateException()
          .isThrownBy(scope::buffer)
          .withMessageContainingAll("\"done\"", "is closed");
      assertThatIllegalStateException().isThrownBy(scope::compositeBuffer);
      List<ByteBuf> buffers =
          List.of(
              buffer.writeZero(100_000),
              buffer.copy(),
              buffer.slice().readBytes(4),
              composite.writeLong(2),
              scope.lenient().heapBuffer());

      assertThat(scope.liveBuffers()).isEqualTo(5);
      buffers.forEach(ByteBuf::release);
      assertThat(scope.liveBuffers()).isZero();
    }
  }

  @Test
  void aScopeWithNothingLiveClosesInSilence() {
    try (Rig rig = Rig.fake();
        BufferScope scope = rig.allocator.openScope("tidy")) {
      scope.buffer().release();
    }
    assertThat(log.lines()).isEmpty();
  }

  @Test
  void aCollectionDoesNotHideALeakFromItsScope() {
    try (Rig rig = Rig.fake(Rig.settings().leakTracking(LeakTracking.ALL))) {
      BufferScope scope = rig.allocator.openScope("test");
      new Bugs(scope).forgottenRelease();
      Gc.until(
          "it is collected",
          () -> scope.leakReport().sites().get(0).evidence() == Evidence.COLLECTED);
      scope.close();

      assertThat(scope.liveBuffers()).isEqualTo(1);
      assertThat(scope.leakReport().sites()).singleElement().returns(1L, LeakSite::count);
      assertThat(rig.allocator.leakReport().sites()).singleElement().returns(1L, LeakSite::count);
    }
  }
}
