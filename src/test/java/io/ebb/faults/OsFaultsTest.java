package io.ebb.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.os.FakeOs;
import io.ebb.testing.Gc;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OsFaultsTest {
  private static final int MIB = 1 << 20;
  private static final int[] SIZES = {100, 5000, 5000, 40_000, 100_000, 3 * MIB, 2 * MIB, 5 * MIB};

  @ParameterizedTest(name = "paged: {0}, calls that fail in a row: {1}")
  @CsvSource({"true, 1", "true, 4", "false, 1", "false, 3"})
  void eachCallFailsInTurn(boolean paged, int inARow) {
    long calls = live(paged, 0, 0).calls;
    assertThat(calls).isGreaterThan(paged ? 10 : 3);

    int refusals = 0;
    for (int failing = 1; failing <= calls; failing++) {
      refusals += live(paged, failing, inARow).refusals;
    }

    // A request tries a whole mapping and then its bare size, before and after a reclaim.
    assertThat(refusals > 0).isEqualTo(inARow > 1);
  }

  private record Outcome(long calls, int refusals) {}

  /**
   * Allocates, grows, releases and idles in every tier, with a check of everything at each step.
   */
  private static Outcome live(boolean paged, int failing, int inARow) {
    FakeOs os = paged ? new FakeOs(4096) : FakeOs.wholeChunksOnly();
    try (Rig rig = Rig.on(new FailingOs(os, failing, inARow), os, Rig.settings())) {
      List<ByteBuf> live = new ArrayList<>();
      int refusals = 0;
      for (int size : SIZES) {
        refusals += step(rig, live, () -> live.add(mark(rig.allocator.directBuffer(size))));
      }
      refusals += step(rig, live, () -> live.get(0).capacity(4 * MIB));
      refusals += step(rig, live, () -> live.get(live.size() - 1).capacity(9 * MIB));
      for (int i = live.size() - 2; i >= 0; i -= 2) {
        live.remove(i).release();
      }
      step(rig, live, () -> idle(rig, os));
      live.forEach(ByteBuf::release);
      live.clear();
      step(rig, live, () -> idle(rig, os));

      assertThat(rig.metric.heldBytes()).as("held after call %d failed", failing).isZero();
      return new Outcome(os.systemCalls(), refusals);
    }
  }

  private static void idle(Rig rig, FakeOs clock) {
    for (int second = 0; second < 8; second++) {
      clock.advance(Duration.ofSeconds(1));
      rig.pass();
    }
  }

  private static ByteBuf mark(ByteBuf buffer) {
    return Marked.mark(buffer, System.identityHashCode(buffer) & 0xffff);
  }

  /** Returns 1 if the action was refused. */
  private static int step(Rig rig, List<ByteBuf> live, Runnable action) {
    long liveBytes = rig.metric.liveBytes();
    int refusals = 0;
    try {
      action.run();
    } catch (OutOfMemoryError e) {
      assertThat(e).hasMessageContaining(FailingOs.REASON);
      assertThat(rig.metric.liveBytes()).isEqualTo(liveBytes);
      refusals++;
    }
    live.forEach(buffer -> Marked.check(buffer, System.identityHashCode(buffer) & 0xffff));
    assertThat(rig.metric.liveBuffers()).isEqualTo(live.size());
    assertThat(rig.metric.liveBytes()).isEqualTo(live.stream().mapToLong(ByteBuf::capacity).sum());
    Rig.validate(rig.allocator);
    return refusals;
  }

  @Test
  void pagesThatTheOsKeptStayCountedUntilTheyGo() {
    try (Rig rig = Rig.fake()) {
      rig.allocator.directBuffer(MIB).release();
      rig.os().failCall(1);

      assertThat(rig.allocator.trim()).isZero();
      assertThat(rig.metric.heldBytes()).isEqualTo(MIB);
      assertThat(rig.allocator.trim()).isEqualTo(MIB);
    }
  }

  @Test
  void aHugeBufferDoesWithoutSpareAddressesIfTheOsHasNone() {
    try (Rig rig = Rig.fake()) {
      rig.os().failCall(1);

      rig.allocator.directBuffer(5 * MIB).release();

      assertThat(rig.metric.mappedBytes()).isEqualTo(5 * MIB);
    }
  }

  @Test
  void theReleaserThreadOutlivesCallsThatFailOrThrow() {
    try (Rig rig = Rig.fake(Rig.settings().releaseDelay(Duration.ZERO))) {
      AtomicInteger calls = new AtomicInteger();
      rig.os()
          .onGiveBack(
              () -> {
                switch (calls.incrementAndGet()) {
                  case 1 -> throw new IllegalStateException("a fault that the test planted");
                  case 2 -> throw new OutOfMemoryError("a fault that the test planted");
                  case 3 -> rig.os().failCall(1);
                  default -> Thread.currentThread().interrupt();
                }
              });
      ByteBuf kept = Marked.mark(rig.allocator.directBuffer(4096), 1);
      for (int size : SIZES) {
        rig.allocator.directBuffer(size).release();
      }

      rig.startReleaser();

      Gc.until("only the live page is held", () -> rig.metric.heldBytes() == 4096);
      assertThat(calls).hasValueGreaterThan(3);
      Marked.check(kept, 1);
      rig.os().onGiveBack(() -> {});
      kept.release();
      rig.allocator.close();
    }
  }
}
