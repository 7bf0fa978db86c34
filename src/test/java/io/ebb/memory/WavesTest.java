package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.os.FakeOs;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The releaser keeps the pages that waves of load keep needing, and no others. */
class WavesTest {
  /** A pass finds the pages empty within half a second, and their delay starts there. */
  private static final Duration PASS_AND_DELAY = Duration.ofMillis(2500);

  private static final Duration PERIOD = Duration.ofSeconds(4);
  private static final int WAVE = 8 * MIB;

  private static void wave(Rig rig, int bytes, Duration pause) {
    Burst.checkAndRelease(Burst.of(rig.allocator, bytes, () -> MIB));
    rig.idle(pause);
  }

  /** What a wave may need, with its caches and the rounding of size classes. */
  private static long withAQuarter(int bytes) {
    return (long) bytes + bytes / 4;
  }

  private static void teach(Rig rig) {
    for (int i = 0; i < 2; i++) {
      wave(rig, WAVE, PERIOD);
    }
  }

  @ParameterizedTest
  @CsvSource({"3, 0", "7, 3000", "30, 0", "30, 300000", "60, 5000000"})
  void theThirdWaveFindsItsPagesUntilTheWavesStop(int seconds, int size) {
    try (Rig rig = Rig.fake();
        Loop loop = new Loop()) {
      for (int wave = 1; wave <= 6; wave++) {
        IntSupplier sizes = size == 0 ? Burst.mixedSizes(1) : () -> size;
        long before = rig.metric.usedDirectMemory();
        loop.run(() -> Burst.checkAndRelease(Burst.of(rig.allocator, WAVE, sizes)));
        long faulted = rig.metric.usedDirectMemory() - before;
        rig.idle(Duration.ofMillis(500));
        loop.drain();
        rig.idle(Duration.ofSeconds(seconds).minusMillis(500));

        if (wave == 1) {
          assertThat(rig.metric.usedDirectMemory()).as("after wave %d", wave).isZero();
        } else {
          assertThat(rig.metric.keptBytes()).isEqualTo(rig.metric.usedDirectMemory());
          assertThat(faulted).matches(wave == 2 ? n -> n >= WAVE : n -> n < WAVE / 20);
        }
      }
      rig.idle(Duration.ofSeconds(91 - seconds));

      assertThat(rig.metric.usedDirectMemory()).isZero();
      assertThat(rig.metric.keptBytes()).isZero();
    }
  }

  @Test
  void aLoneBurstOnTopOfTheWavesGoesBackAsEver() {
    try (Rig rig = Rig.fake()) {
      teach(rig);
      wave(rig, 5 * WAVE, PASS_AND_DELAY);

      assertThat(rig.metric.usedDirectMemory()).isEqualTo(withAQuarter(WAVE));
    }
  }

  @Test
  void oneLongChurningBurstIsNoSeriesOfWaves() {
    try (Rig rig = Rig.fake()) {
      Random random = new Random(1);
      List<ByteBuf> live = new ArrayList<>();
      for (int pass = 0; pass < 60; pass++) {
        int count = 20 + random.nextInt(12);
        while (live.size() > count) {
          live.remove(random.nextInt(live.size())).release();
        }
        live.addAll(Burst.of(rig.allocator, (long) (count - live.size()) * MIB, () -> MIB));
        rig.idle(Duration.ofSeconds(1));
      }
      Burst.checkAndRelease(live);

      rig.idle(Duration.ofSeconds(3));

      assertThat(rig.metric.usedDirectMemory()).isZero();
    }
  }

  @Test
  void wavesOnTopOfALargerSteadyLoadAreKept() {
    try (Rig rig = Rig.fake()) {
      List<ByteBuf> steady = Burst.of(rig.allocator, 8 * WAVE, () -> MIB);

      teach(rig);

      assertThat(rig.metric.keptBytes()).isEqualTo(WAVE);
      Burst.checkAndRelease(steady);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1024, 1048576",
    "1048576, 1024",
    "5000000, 9000000",
    "1024, 9000000",
    "6291456, 2048"
  })
  void aWaveOfAnotherSizeOnAnotherLoopUsesTheKeptPages(int keptSize, int newSize) {
    try (Rig rig = Rig.fake();
        Loop other = new Loop()) {
      for (int i = 0; i < 2; i++) {
        Burst.checkAndRelease(Burst.of(rig.allocator, 30_000_000, () -> keptSize));
        rig.idle(PERIOD);
      }
      long kept = rig.metric.usedDirectMemory();

      other.run(() -> Burst.checkAndRelease(Burst.of(rig.allocator, 27_000_000, () -> newSize)));

      // A huge buffer starts on a granule of 256 KiB, so the next wave may touch the pages between.
      long between = keptSize > 4 * MIB ? 6 * 256 * KIB : 0;
      assertThat(rig.metric.usedDirectMemory()).isBetween(kept, kept + between);
    }
  }

  @Test
  void keptPagesThatAWaveCannotUseGoBackAsItGrowsWithNoPass() {
    try (Rig rig = Rig.fake()) {
      wave(rig, 8 * WAVE, PERIOD);
      wave(rig, 8 * WAVE, PERIOD);
      List<ByteBuf> huge = new ArrayList<>();

      for (int i = 0; i < 8; i++) {
        huge.add(Burst.filled(rig.allocator.directBuffer(WAVE)));
        rig.catchUp();
        assertThat(rig.metric.usedDirectMemory()).isLessThan(withAQuarter(8 * WAVE) + MIB);
      }

      Burst.checkAndRelease(huge);
    }
  }

  /** Leaves free pages that no huge buffer fits into, and returns the buffers between them. */
  private static List<ByteBuf> waveWithSurvivors(Rig rig) {
    List<ByteBuf> all = Burst.of(rig.allocator, 8 * WAVE, () -> 128 * KIB);
    List<ByteBuf> survivors = new ArrayList<>();
    for (int i = 0; i < all.size(); i += 32) {
      survivors.add(all.get(i).retain());
    }
    Burst.checkAndRelease(all);
    return survivors;
  }

  @Test
  void aWakeUpDuringAPassIsNotSleptThrough() {
    try (Rig rig = Rig.fake()) {
      List<ByteBuf> live = waveWithSurvivors(rig);
      rig.pass();
      assertThat(rig.pause()).isGreaterThan(Duration.ofMillis(100));

      live.addAll(Burst.of(rig.allocator, 4 * WAVE, () -> WAVE));

      assertThat(rig.pause()).isLessThan(Duration.ofMillis(1));
      Burst.checkAndRelease(live);
    }
  }

  @Test
  void noAllocationWaitsForAReleaserThatNeverRuns() {
    try (Rig rig = Rig.fake();
        Loop loop = new Loop()) {
      List<ByteBuf> survivors = waveWithSurvivors(rig);
      rig.pass();
      rig.pause(); // This thread is the releaser's from now on, and stays away.

      long sleeps =
          loop.call(
              () -> {
                long before = sleepsOfThisThread();
                Burst.checkAndRelease(Burst.of(rig.allocator, 8 * WAVE, () -> WAVE));
                return sleepsOfThisThread() - before;
              });

      assertThat(sleeps).isZero();
      assertThat(rig.metric.usedDirectMemory()).isEqualTo(16 * WAVE);
      assertThat(rig.catchUp()).isTrue();
      assertThat(rig.metric.usedDirectMemory()).isLessThan(11 * WAVE);
      Burst.checkAndRelease(survivors);
    }
  }

  @SuppressWarnings("deprecation") // threadId() came with Java 19.
  private static long sleepsOfThisThread() {
    long id = Thread.currentThread().getId();
    return ManagementFactory.getThreadMXBean().getThreadInfo(id).getWaitedCount();
  }

  @Test
  void oneBurstWithARaggedTopIsOneBurst() {
    try (Rig rig = Rig.fake()) {
      for (int query = 0; query < 6; query++) {
        wave(rig, 6 * WAVE, Duration.ofMillis(1500));
      }

      rig.idle(Duration.ofSeconds(1));

      assertThat(rig.metric.usedDirectMemory()).isZero();
    }
  }

  @Test
  void aWaveOnAnotherLoopFillsTheGapsBetweenSurvivors() {
    try (Rig rig = Rig.fake();
        Loop first = new Loop();
        Loop second = new Loop()) {
      List<ByteBuf> survivors =
          first.call(() -> Burst.releaseMost(Burst.of(rig.allocator, 8 * WAVE, () -> 2 * KIB)));
      first.block();

      second.run(() -> Burst.checkAndRelease(Burst.of(rig.allocator, 7 * WAVE, () -> 2 * KIB)));

      assertThat(rig.metric.usedDirectMemory()).isLessThan(8 * WAVE + MIB);
      Burst.checkAndRelease(survivors);
    }
  }

  @Test
  void wavesThatRoveAndLeaveSurvivorsFindNearlyAllTheirPagesResident() {
    Random random = new Random(1);
    List<Loop> loops = Stream.generate(Loop::new).limit(4).toList();
    List<ByteBuf> survivors = new ArrayList<>();
    try (Rig rig = Rig.fake()) {
      long fresh = 0;
      for (int wave = 0; wave < 10; wave++) {
        Loop loop = loops.get(wave % loops.size());
        long before = rig.metric.usedDirectMemory();
        List<ByteBuf> burst =
            loop.call(
                () ->
                    Burst.of(
                        rig.allocator,
                        64 * MIB,
                        () -> (int) (512 * Math.pow(32, random.nextDouble()))));
        fresh = rig.metric.usedDirectMemory() - before;
        loop.run(() -> burst.removeIf(buffer -> random.nextInt(200) != 0 && buffer.release()));
        survivors.addAll(burst);
        rig.idle(Duration.ofSeconds(3));
      }
      assertThat(fresh).isLessThan(5 * MIB);
      survivors.forEach(ByteBuf::release);
    } finally {
      loops.forEach(Loop::close);
    }
  }

  @Test
  void aWaveOfHeapBuffersTakesThePlaceOfTheKeptPages() {
    try (Rig rig = Rig.fake()) {
      for (int wave = 0; wave < 3; wave++) {
        wave(rig, 64 * MIB, Duration.ofSeconds(5));
      }
      assertThat(rig.metric.keptBytes()).isGreaterThanOrEqualTo(64 * MIB);

      List<ByteBuf> arrays =
          Stream.generate(() -> rig.allocator.heapBuffer(8 * MIB)).limit(8).toList();
      rig.idle(Duration.ofSeconds(1));

      assertThat(rig.metric.heldBytes()).isLessThan((long) (1.15 * 64 * MIB) + 16 * MIB);
      arrays.forEach(ByteBuf::release);
    }
  }

  @Test
  void addressesStayASmallMultipleOfTheLimitWhateverSizesCameBefore() {
    try (Rig rig = Rig.real(Rig.settings().maxDirectMemory(256 * MIB))) {
      for (int size : new int[] {1, 5, 9, 17, 33, 65}) {
        List<ByteBuf> buffers = new ArrayList<>();
        while ((buffers.size() + 1) * size <= 200) {
          buffers.add(rig.allocator.directBuffer(size * MIB));
        }
        buffers.forEach(ByteBuf::release);
        rig.allocator.trim();
      }

      assertThat(rig.metric.mappedBytes()).isLessThanOrEqualTo(3 * 256L * MIB);
    }
  }

  @Test
  void smallerWavesKeepLess() {
    try (Rig rig = Rig.fake()) {
      teach(rig);
      for (int i = 0; i < 24; i++) {
        wave(rig, 2 * MIB, PERIOD);
      }
      assertThat(rig.metric.usedDirectMemory()).isEqualTo(withAQuarter(2 * MIB));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {91, 3600})
  void burstsFarApartAreEachAlone(int seconds) {
    try (Rig rig = Rig.fake()) {
      teach(rig);
      for (int i = 0; i < 4; i++) {
        rig.os().advance(Duration.ofSeconds(seconds));
        rig.pass();
        wave(rig, WAVE, PERIOD);
        assertThat(rig.metric.usedDirectMemory()).isZero();
      }
    }
  }

  @Test
  void aDelayThatWasSetHoldsForEveryPage() {
    try (Rig rig = Rig.fake(Rig.settings().releaseDelay(Duration.ofSeconds(2)))) {
      for (int i = 0; i < 6; i++) {
        wave(rig, WAVE, PASS_AND_DELAY);
        assertThat(rig.metric.usedDirectMemory()).isZero();
      }
    }
  }

  @Test
  void nearTheContainersLimitNothingIsKept() {
    try (Rig rig = Rig.fake()) {
      teach(rig);
      assertThat(rig.metric.keptBytes()).isEqualTo(WAVE);

      rig.os().setNearMemoryLimit(true);
      rig.pass();
      assertThat(rig.metric.usedDirectMemory()).isZero();
      for (int i = 0; i < 4; i++) {
        wave(rig, WAVE, PASS_AND_DELAY);
        assertThat(rig.metric.usedDirectMemory()).isZero();
      }

      rig.os().setNearMemoryLimit(false);
      wave(rig, WAVE, PERIOD);
      assertThat(rig.metric.keptBytes()).isEqualTo(WAVE);
    }
  }

  @Test
  void trimTakesWhatIsKept() {
    try (Rig rig = Rig.fake(Rig.settings().maxDirectMemory(WAVE))) {
      teach(rig);

      assertThat(rig.allocator.trim()).isEqualTo(WAVE);
      assertThat(rig.metric.keptBytes()).isZero();
      wave(rig, WAVE, PERIOD);
      assertThat(rig.metric.usedDirectMemory()).as("it learns afresh").isZero();
    }
  }

  @Test
  void wholeChunksAreKeptToo() {
    try (Rig rig = Rig.on(FakeOs.wholeChunksOnly(), Rig.settings())) {
      List<Long> held = new ArrayList<>();
      for (int wave = 1; wave <= 4; wave++) {
        List<ByteBuf> buffers = Burst.of(rig.allocator, WAVE, () -> MIB);

        buffers.forEach(ByteBuf::release);
        rig.idle(PERIOD);
        held.add(rig.metric.heldBytes() / MIB);
      }
      rig.idle(Duration.ofSeconds(90));

      assertThat(held).containsExactly(0L, 8L, 8L, 8L);
      assertThat(rig.metric.heldBytes()).isZero();
    }
  }
}
