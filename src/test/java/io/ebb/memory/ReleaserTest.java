package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.memory.buffer.Whereabouts;
import io.ebb.internal.os.FakeOs;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReleaserTest {
  private static final Duration LONG_ENOUGH = Duration.ofSeconds(3);

  /** The time between passes by default. A page's delay starts at the pass that finds it empty. */
  private static final Duration PASS = Duration.ofMillis(500);

  @ParameterizedTest
  @ValueSource(ints = {4 * KIB, 16 * KIB, 64 * KIB})
  void afterABurstExactlyThePagesOfSurvivorsStay(int pageSize) {
    try (Rig rig = Rig.on(new FakeOs(pageSize), Rig.settings());
        Loop loop = new Loop()) {
      // Exact class sizes, so that a survivor's slot pins no page beyond its bytes.
      int[] sizes = {16, 320, 1024, 3072, 5120, 16_896, 40_960, 100 * KIB, 320 * KIB};
      Random random = new Random(7);
      IntSupplier size = () -> sizes[random.nextInt(1 + random.nextInt(sizes.length))];
      List<ByteBuf> survivors =
          loop.call(() -> Burst.releaseMost(Burst.of(rig.allocator, 48 * MIB, size)));

      rig.idle(PASS);
      loop.drain();
      rig.idle(LONG_ENOUGH);

      assertThat(rig.metric.usedDirectMemory())
          .isEqualTo(Whereabouts.pinnedBytes(survivors, pageSize));
      Burst.checkAndRelease(survivors);
    }
  }

  @Test
  void memoryGoesBackWhileItsOwnerNeverWakes() {
    try (Rig rig = Rig.fake();
        Loop owner = new Loop();
        Loop other = new Loop()) {
      List<ByteBuf> buffers = owner.call(() -> Burst.of(rig.allocator, 32 * MIB, () -> KIB));
      owner.run(() -> rig.allocator.directBuffer(100).release());
      owner.block();
      List<ByteBuf> survivors = other.call(() -> Burst.releaseMost(buffers));

      rig.idle(PASS);
      other.drain();
      rig.idle(LONG_ENOUGH);

      assertThat(rig.metric.usedDirectMemory())
          .isLessThanOrEqualTo(Whereabouts.pinnedBytes(survivors, 4096) + 64 * KIB);
      assertThat(owner.pendingTasks()).as("one task, however many passes").isEqualTo(1);
      owner.wake();
      Burst.checkAndRelease(survivors);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {8 * KIB, 100 * KIB, MIB, 5 * MIB})
  void aPageGoesBackAfterTheDelayAndOnlyOnce(int size) {
    try (Rig rig = Rig.fake()) {
      ByteBuf buffer = rig.allocator.directBuffer(size);
      rig.pass();
      buffer.release();

      rig.idle(PASS.plusSeconds(2).minusMillis(1));
      assertThat(rig.os().giveBackCalls()).isZero();
      rig.idle(Duration.ofMillis(1));
      int calls = size > 4 * MIB ? 2 : 1;
      assertThat(rig.os().giveBackCalls()).as("neighbours merge, up to 4 MiB").isEqualTo(calls);
      rig.idle(Duration.ofSeconds(10));

      assertThat(rig.os().giveBackCalls()).isEqualTo(calls);
      assertThat(rig.metric.givenBackBytes()).isEqualTo(size);
      assertThat(rig.metric.usedDirectMemory()).isZero();
    }
  }

  @Test
  void usingAPageAgainRestartsItsDelay() {
    try (Rig rig = Rig.fake()) {
      for (int i = 0; i < 10; i++) {
        rig.allocator.directBuffer(MIB).release();
        rig.idle(Duration.ofMillis(1500));
      }
      assertThat(rig.os().giveBackCalls()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 8})
  void aDelayThatWasSetHoldsForMuchFreeMemoryToo(int seconds) {
    try (Rig rig = Rig.fake(Rig.settings().releaseDelay(Duration.ofSeconds(seconds)))) {
      Burst.of(rig.allocator, 128 * MIB, () -> MIB).forEach(ByteBuf::release);

      rig.idle(Duration.ofSeconds(seconds));
      assertThat(rig.metric.givenBackBytes()).isZero();
      rig.idle(Duration.ofSeconds(1));
      assertThat(rig.metric.usedDirectMemory()).isZero();
    }
  }

  @Test
  void withTheDelayOffOnlyTrimGivesBack() {
    try (Rig rig = Rig.fake(Rig.settings().releaseDelayOff());
        Loop loop = new Loop()) {
      loop.run(() -> Burst.of(rig.allocator, MIB, () -> KIB).forEach(ByteBuf::release));
      rig.idle(Duration.ofMinutes(1));
      long held = rig.metric.usedDirectMemory();

      assertThat(held).isGreaterThanOrEqualTo(MIB);
      assertThat(rig.allocator.trim()).isEqualTo(held);
      assertThat(rig.metric.usedDirectMemory()).isZero();
      assertThat(rig.allocator.trim()).isZero();
    }
  }

  @Test
  void aSteadyLoadOfSmallBuffersMakesNoSystemCalls() {
    try (Rig rig = Rig.fake();
        Loop loop = new Loop()) {
      IntSupplier sizes = Burst.mixedSizes(3);
      Random random = new Random(4);
      ByteBuf[] live = new ByteBuf[1024];
      Runnable churn =
          () -> {
            for (int i = 0; i < 20_000; i++) {
              int victim = random.nextInt(live.length);
              if (live[victim] != null) {
                live[victim].release();
              }
              live[victim] = rig.allocator.directBuffer(Math.min(sizes.getAsInt(), 32 * KIB));
            }
          };
      long callsAfterWarmUp = 0;
      for (int pass = 0; pass < 120; pass++) {
        loop.run(churn);
        rig.idle(PASS);
        callsAfterWarmUp = pass == 20 ? rig.os().systemCalls() : callsAfterWarmUp;
      }
      assertThat(rig.os().systemCalls()).isEqualTo(callsAfterWarmUp);
    }
  }

  @Test
  void aBurstGoesBackWhileATrickleGoesOn() {
    try (Rig rig = Rig.fake();
        Loop loop = new Loop()) {
      loop.run(
          () -> Burst.of(rig.allocator, 32 * MIB, Burst.mixedSizes(5)).forEach(ByteBuf::release));
      for (int pass = 0; pass < 8; pass++) {
        loop.run(() -> rig.allocator.directBuffer(200).release());
        rig.idle(PASS);
      }
      assertThat(rig.metric.usedDirectMemory()).isLessThanOrEqualTo(64 * KIB);
    }
  }

  @Test
  void repeatedBurstsMapNoNewAddresses() {
    try (Rig rig = Rig.fake(Rig.settings().releaseDelay(Duration.ofSeconds(2)));
        Loop loop = new Loop()) {
      List<Long> mapCalls = new ArrayList<>();
      for (int burst = 0; burst < 5; burst++) {
        loop.run(
            () -> {
              List<ByteBuf> buffers = Burst.of(rig.allocator, 24 * MIB, Burst.mixedSizes(6));
              buffers.addAll(Burst.of(rig.allocator, 8 * MIB, () -> 700 * KIB));
              buffers.addAll(Burst.of(rig.allocator, 10 * MIB, () -> 5 * MIB));
              Burst.checkAndRelease(buffers);
            });
        rig.idle(PASS);
        loop.drain();
        rig.idle(LONG_ENOUGH);
        assertThat(rig.metric.usedDirectMemory()).isZero();
        mapCalls.add(rig.os().mapCalls());
      }
      assertThat(mapCalls).containsOnly(mapCalls.get(0));
    }
  }

  @Test
  void largeBuffersOfMixedSizesLeaveFewHolesEvenWithNoPass() {
    try (Rig rig = Rig.fake()) {
      Random random = new Random(3);
      ByteBuf[] live = new ByteBuf[200];
      for (int step = 0; step < 20 * live.length; step++) {
        int victim = step < live.length ? step : random.nextInt(live.length);
        if (live[victim] != null) {
          live[victim].release();
        }
        live[victim] =
            rig.allocator.directBuffer((int) (256 * KIB * Math.pow(8, random.nextDouble())));
      }

      assertThat((double) rig.metric.usedDirectMemory()).isLessThan(1.35 * rig.metric.liveBytes());
      List.of(live).forEach(ByteBuf::release);
    }
  }

  @Test
  void withNothingToGiveBackNoLoopIsWoken() {
    try (Rig rig = Rig.fake();
        Loop loop = new Loop()) {
      ByteBuf kept = loop.call(() -> rig.allocator.directBuffer(100));
      loop.block();
      rig.idle(Duration.ofSeconds(10));
      assertThat(loop.pendingTasks()).isZero();
      kept.release();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4 * KIB, 100 * KIB, MIB, 5 * MIB})
  void aBufferMadeOrGrownDuringTheSystemCallKeepsItsBytesAndDoesNotWait(int size) {
    try (Rig rig = Rig.fake();
        Loop loop = new Loop()) {
      List<ByteBuf> kept = new ArrayList<>();
      loop.run(
          () -> {
            kept.add(Burst.filled(rig.allocator.directBuffer(size)));
            kept.add(Burst.filled(rig.allocator.directBuffer(size + size / 4).capacity(size)));
            rig.allocator.directBuffer(size).release();
          });
      rig.os()
          .onGiveBack(
              () -> {
                rig.os().onGiveBack(() -> {});
                loop.run(
                    () -> {
                      kept.add(Burst.filled(rig.allocator.directBuffer(size)));
                      Burst.filled(kept.get(1).capacity(size + size / 4));
                    });
              });
      rig.allocator.trim();

      assertThat(kept).hasSize(3);
      Burst.checkAndRelease(kept);
    }
  }

  @Test
  void withoutPagingOnlyWholeChunksGoBack() {
    try (Rig rig = Rig.on(FakeOs.wholeChunksOnly(), Rig.settings())) {
      List<ByteBuf> buffers = Burst.of(rig.allocator, 16 * MIB, () -> 4 * KIB);
      buffers.add(rig.allocator.directBuffer(5 * MIB));
      buffers.add(rig.allocator.heapBuffer(100));
      ByteBuf survivor = buffers.remove(0);
      buffers.forEach(ByteBuf::release);

      rig.idle(Duration.ofSeconds(1));
      assertThat(rig.metric.givenBackBytes()).isZero();
      rig.idle(LONG_ENOUGH);

      assertThat(rig.metric.usedDirectMemory()).isEqualTo(4 * MIB);
      assertThat(rig.metric.usedHeapMemory()).isZero();
      assertThat(rig.os().giveBackCalls()).isZero();
      Burst.checkAndRelease(List.of(survivor));
    }
  }
}
