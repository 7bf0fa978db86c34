package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.memory.buffer.Whereabouts;
import io.ebb.internal.os.FakeOs;
import io.ebb.testing.Loop;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import io.netty.util.ReferenceCountUtil;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Large buffers of many loops pack into the same buddy chunks. */
class LargeBlocksTest {
  @Test
  void manyLoopsChurnUnderTheCeilingWithoutFaultingTheirPagesInAgain() {
    SplittableRandom random = new SplittableRandom(20);
    IntSupplier sizes = () -> (int) ((64 << 10) * Math.pow(32, random.nextDouble()));
    List<Loop> loops = Stream.generate(Loop::new).limit(16).toList();
    ByteBuf[][] live = new ByteBuf[loops.size()][16];
    try (Rig rig = Rig.fake()) {
      long givenBackInWarmUp = 0;
      for (int round = 0; round < 200; round++) {
        for (int i = 0; i < loops.size(); i++) {
          ByteBuf[] own = live[i];
          loops.get(i).run(() -> replaceSome(rig, own, random, sizes));
          rig.idle(Duration.ofNanos(100_000));
        }
        givenBackInWarmUp = round < 100 ? rig.metric.givenBackBytes() : givenBackInWarmUp;
      }

      long allocated = 100L * loops.size() * 4 * (570 << 10);
      assertThat(rig.metric.givenBackBytes() - givenBackInWarmUp).isLessThan(allocated / 20);
      Stream.of(live).flatMap(Stream::of).forEach(ByteBuf::release);
    } finally {
      loops.forEach(Loop::close);
    }
  }

  private static void replaceSome(
      Rig rig, ByteBuf[] live, SplittableRandom random, IntSupplier sizes) {
    for (int i = 0; i < 4; i++) {
      int victim = random.nextInt(live.length);
      ReferenceCountUtil.release(live[victim]);
      live[victim] = rig.allocator.directBuffer(sizes.getAsInt());
    }
  }

  @Test
  void theLimitTakesFreeBlocksFromABlockedLoop() {
    try (Rig rig = Rig.fake(Rig.settings().maxDirectMemory(16 * MIB));
        Loop loop = new Loop()) {

      loop.run(() -> Burst.checkAndRelease(Burst.of(rig.allocator, 16 * MIB, () -> MIB)));
      loop.block();

      rig.allocator.directBuffer(16 * MIB).release();

      assertThat(rig.metric.refusals()).isZero();
    }
  }

  @Test
  void theLeftmostFreeBlockIsUsedFirst() {
    try (Rig rig = Rig.fake()) {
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
  void freeBlocksMergeBeforeAPageIsMadeResident() {
    try (Rig rig = Rig.fake()) {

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

      assertThat(rig.metric.usedDirectMemory()).isEqualTo(16 * MIB);
    }
  }

  @Test
  void loopsThatDoNotMeetShareTheirChunks() {
    try (Rig rig = Rig.fake();
        Loop first = new Loop();
        Loop second = new Loop()) {
      ByteBuf one = first.call(() -> rig.allocator.directBuffer(MIB));
      ByteBuf other = second.call(() -> rig.allocator.directBuffer(MIB));

      assertThat(rig.spanBytes()).isEqualTo(4 * MIB);
      List.of(one, other).forEach(ByteBuf::release);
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

  @Test
  void aLoopThatRepeatsOneSizeCachesItsBlocksUntilItAsksForAnotherOrIsFlushed() {
    try (Rig rig = Rig.fake();
        Loop loop = new Loop()) {
      Runnable repeatOneSize =
          () ->
              IntStream.range(0, 4)
                  .forEach(
                      round -> Burst.checkAndRelease(Burst.of(rig.allocator, 2 * MIB, () -> MIB)));
      loop.run(repeatOneSize);
      assertThat(rig.metric.cachedBytes()).isEqualTo(2 * MIB);

      loop.run(() -> rig.allocator.directBuffer(2 * MIB).release());
      assertThat(rig.metric.cachedBytes()).isZero();
      assertThat(rig.metric.usedDirectMemory()).isEqualTo(2 * MIB);

      loop.run(repeatOneSize);
      rig.allocator.trim();
      assertThat(rig.metric.usedDirectMemory()).isZero();
    }
  }
}
