package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.buffer.Whereabouts;
import io.ebb.internal.os.FakeOs;
import io.ebb.testing.Loop;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each loop has buddy chunks and a shelf of its own, and nobody else is the poorer for it. */
class LargeBlocksTest {
  /** Frees enough blocks on this thread to open its shelf, until the second pass from now. */
  private static void openShelf(Rig rig) {
    for (int i = 0; i < 1 << 16; i++) {
      rig.allocator.directBuffer(100 * KIB).release();
    }
    rig.allocator.trim();
  }

  @Test
  void theLimitTakesShelvedBlocksFromABlockedLoop() {
    try (Rig rig = Rig.fake(Rig.settings().maxDirectMemory(16 * MIB));
        Loop loop = new Loop()) {
      loop.run(() -> openShelf(rig));
      loop.run(() -> Burst.checkAndRelease(Burst.of(rig.allocator, 16 * MIB, () -> MIB)));
      loop.block();

      rig.allocator.directBuffer(16 * MIB).release();

      assertThat(rig.metric.refusals()).isZero();
    }
  }

  @Test
  void aLongerBlockIsReusedAndItsSlackGoesBack() {
    try (Rig rig = Rig.fake()) {
      openShelf(rig);
      ByteBuf gap = rig.allocator.directBuffer(800 * KIB);
      ByteBuf longer = rig.allocator.directBuffer(1000 * KIB);
      longer.setByte(0, 42);
      gap.release();
      rig.pass();
      longer.release();

      ByteBuf buffer = rig.allocator.directBuffer(700 * KIB);
      assertThat(buffer.getByte(0)).as("not the first gap that fits").isEqualTo((byte) 42);
      Marked.mark(buffer, 1);
      rig.idle(Duration.ofSeconds(3));

      assertThat(rig.metric.usedDirectMemory()).isEqualTo(700 * KIB);
      Marked.check(buffer, 1);
      buffer.release();
    }
  }

  @Test
  void theShelfClosesOnceBlocksAreFewAgain() {
    try (Rig rig = Rig.fake()) {
      openShelf(rig);
      rig.pass();
      rig.pass();
      ByteBuf first = rig.allocator.directBuffer(MIB).setByte(0, 1);
      ByteBuf second = rig.allocator.directBuffer(MIB).setByte(0, 2);
      first.release();
      second.release();

      ByteBuf next = rig.allocator.directBuffer(MIB);
      assertThat(next.getByte(0)).as("the leftmost, not the newest").isEqualTo((byte) 1);
      next.release();
    }
  }

  @Test
  void theShelfIsEmptiedBeforeAPageIsMadeResident() {
    try (Rig rig = Rig.fake()) {
      openShelf(rig);
      Burst.checkAndRelease(Burst.of(rig.allocator, 2 * MIB, () -> 128 * KIB));
      rig.allocator.directBuffer(2 * MIB).release();
      assertThat(rig.metric.usedDirectMemory()).isEqualTo(2 * MIB);
    }
  }

  @Test
  void aLoopTakesOverTheChunksThatAnotherHasLeftEmpty() {
    try (Rig rig = Rig.fake();
        Loop first = new Loop();
        Loop second = new Loop()) {
      first.run(() -> Burst.checkAndRelease(Burst.of(rig.allocator, 16 * MIB, () -> MIB)));
      first.block();
      second.run(() -> Burst.checkAndRelease(Burst.of(rig.allocator, 16 * MIB, () -> MIB)));

      assertThat(rig.metric.mappedBytes()).isEqualTo(16 * MIB);
    }
  }

  @Test
  void busyLoopsStopPassingAChunkToAndFro() {
    try (Rig rig = Rig.fake();
        Loop first = new Loop();
        Loop second = new Loop()) {
      for (int turn = 0; turn < 10; turn++) {
        first.run(() -> rig.allocator.directBuffer(MIB).release());
        second.run(() -> rig.allocator.directBuffer(MIB).release());
      }
      assertThat(rig.metric.mappedBytes()).as("one chunk each").isEqualTo(8 * MIB);
    }
  }

  @ParameterizedTest
  @CsvSource({"4", "64"})
  void whereTheLimitOrTheOsGrantsOneChunkLoopsShareIt(int limitInMib) {
    try (Rig rig =
            Rig.on(
                FakeOs.wholeChunksOnly(), Rig.settings().maxDirectMemory((long) limitInMib * MIB));
        Loop first = new Loop();
        Loop second = new Loop()) {
      List<ByteBuf> buffers = new ArrayList<>();
      for (int i = 0; i < 16; i++) {
        int size = i == 3 ? KIB : 128 * KIB;
        buffers.add((i % 2 == 0 ? first : second).call(() -> rig.allocator.directBuffer(size)));
        rig.os().onMap(() -> rig.os().failCall(1));
      }
      buffers.forEach(Burst::filled);
      Burst.checkAndRelease(buffers);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 4096", "2, 4096", "3, 16384", "4, 65536"})
  void anyOrderOfCallsKeepsEveryByteAndEndsWithThePinnedPages(int seed, int pageSize) {
    try (Rig rig = Rig.on(new FakeOs(pageSize), Rig.settings().releaseDelay(Duration.ZERO));
        Loop first = new Loop();
        Loop second = new Loop()) {
      Random random = new Random(seed);
      ByteBuf[] live = new ByteBuf[48];
      for (int round = 0; round < 100; round++) {
        if (round % 25 == 0) {
          first.run(() -> openShelf(rig));
          second.run(() -> openShelf(rig));
        }
        (random.nextBoolean() ? first : second).run(() -> churn(rig, live, random));
        if (random.nextInt(10) == 0) {
          rig.pass();
        }
      }
      rig.allocator.trim();

      assertThat(rig.metric.usedDirectMemory())
          .isEqualTo(Whereabouts.pinnedBytes(List.of(live), pageSize));
      List.of(live).forEach(ByteBuf::release);
    }
  }

  private static void churn(Rig rig, ByteBuf[] live, Random random) {
    for (int step = 0; step < 30; step++) {
      int victim = random.nextInt(live.length);
      int size = (int) (65 * KIB * Math.pow(63, random.nextDouble() * random.nextDouble()));
      ByteBuf old = live[victim];
      boolean resize = old != null && random.nextInt(5) == 0;
      if (old != null) {
        Marked.check(resize ? old.capacity(size) : old, victim);
        if (!resize) {
          old.release();
        }
      }
      live[victim] = Marked.mark(resize ? old : rig.allocator.directBuffer(size), victim);
    }
  }
}
