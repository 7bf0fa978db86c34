package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.internal.memory.buffer.Whereabouts;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LimitTest {
  private static Rig limitedTo(long bytes) {
    return Rig.fake(Rig.settings().maxDirectMemory(bytes));
  }

  private static List<ByteBuf> fill(Rig rig, IntSupplier sizes) {
    List<ByteBuf> buffers = new ArrayList<>();
    try {
      while (rig.metric.usedDirectMemory() <= rig.metric.maxDirectMemory()) {
        buffers.add(Burst.filled(rig.allocator.directBuffer(sizes.getAsInt())));
      }
    } catch (OutOfMemoryError refused) {
      assertThat(refused).hasMessageContaining("io.ebb.maxDirectMemory");
      return buffers;
    }
    throw new AssertionError("passed the limit: " + rig.metric);
  }

  @Test
  void memoryFreedAsSmallBuffersServesLargeOnesOnAnotherLoop() {
    try (Rig rig = limitedTo(64 * MIB);
        Loop first = new Loop();
        Loop second = new Loop()) {
      List<ByteBuf> small = first.call(() -> fill(rig, () -> KIB));
      assertThat(small).hasSize(64 * MIB / KIB);
      List<ByteBuf> survivors = first.call(() -> Burst.releaseMost(small));
      first.block();

      List<ByteBuf> large = second.call(() -> fill(rig, () -> 256 * KIB));

      assertThat(large.size() * 256.0 * KIB / (64 * MIB)).isGreaterThan(0.95);
      first.wake();
      Burst.checkAndRelease(survivors);
      Burst.checkAndRelease(large);
    }
  }

  @Test
  void cachedSlotsAreReclaimedBeforeARefusal() {
    try (Rig rig = limitedTo(MIB);
        Loop loop = new Loop()) {
      Burst.of(rig.allocator, 64 * KIB, () -> 2 * KIB).forEach(ByteBuf::release);
      loop.run(
          () -> {
            Burst.of(rig.allocator, 64 * KIB, () -> KIB).forEach(ByteBuf::release);
            assertThat(rig.metric.cachedBytes()).isGreaterThan(64 * KIB);
            rig.allocator.directBuffer(MIB).release();
          });
      assertThat(rig.metric.refusals()).isZero();
    }
  }

  @Test
  void aFreeSlotOnAResidentPageIsUsedAtTheLimit() {
    try (Rig rig = limitedTo(64 * KIB)) {
      List<ByteBuf> buffers = fill(rig, () -> KIB);
      ByteBuf survivor = buffers.remove(buffers.size() - 1);
      buffers.forEach(ByteBuf::release);
      List<ByteBuf> others = fill(rig, () -> 4 * KIB);

      assertThat(fill(rig, () -> KIB)).hasSize(3);
      Burst.assertIntact(survivor);
      Burst.checkAndRelease(others);
    }
  }

  @Test
  void theLimitHoldsAcrossThreads() {
    try (Rig rig = limitedTo(16 * MIB)) {
      List<CompletableFuture<List<ByteBuf>>> threads =
          IntStream.range(0, 6)
              .mapToObj(
                  seed ->
                      CompletableFuture.supplyAsync(
                          () -> fill(rig, Burst.mixedSizes(seed)),
                          task -> new Thread(task).start()))
              .toList();
      List<ByteBuf> buffers = threads.stream().flatMap(thread -> thread.join().stream()).toList();

      assertThat(Whereabouts.pinnedBytes(buffers, 4096)).isBetween(14L * MIB, 16L * MIB);
      assertThat(rig.metric.refusals()).isEqualTo(6);
      Burst.checkAndRelease(buffers);
    }
  }

  @Test
  void aRefusalGivesTheFiguresAndTheLargestLeakSiteAndThenLifeGoesOn() {
    try (Rig rig = Rig.fake(Rig.settings().maxDirectMemory(MIB).leakTracking(LeakTracking.ALL))) {
      ByteBuf hoarded = rig.allocator.directBuffer(1_000_000);
      rig.idle(Duration.ofSeconds(6));

      assertThatThrownBy(() -> rig.allocator.directBuffer(77_777))
          .isInstanceOf(OutOfMemoryError.class)
          .hasMessageContainingAll(
              "77777 bytes",
              "1000000 bytes are live",
              "1003520 are held",
              "io.ebb.maxDirectMemory is 1048576",
              "Largest leak site",
              "LimitTest.aRefusalGives");

      hoarded.release();
      assertThat(rig.allocator.directBuffer(77_777).release()).isTrue();
      assertThat(rig.metric.refusals()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 100 * KIB, MIB, 5 * MIB})
  void aGrowthThatIsRefusedChangesNothing(int size) {
    try (Rig rig = limitedTo(8 * MIB)) {
      ByteBuf buffer = Burst.filled(rig.allocator.directBuffer(size)).readerIndex(7).retain();
      List<ByteBuf> rest = fill(rig, () -> 4 * KIB);
      long live = rig.metric.liveBytes();

      assertThatThrownBy(() -> buffer.capacity(size + 16 * KIB))
          .isInstanceOf(OutOfMemoryError.class);

      assertThat(List.of(buffer.capacity(), buffer.readerIndex(), buffer.writerIndex()))
          .containsExactly(size, 7, size);
      assertThat(rig.metric.liveBytes()).isEqualTo(live);
      Burst.assertIntact(buffer);
      assertThat(buffer.release(2)).isTrue();
      Burst.checkAndRelease(rest);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {100 * KIB, MIB, 5 * MIB})
  void aRefusedGrowthInPlaceLetsGoOfItsFreeNeighbour(int size) {
    try (Rig rig = limitedTo(size + 4 * KIB)) {
      ByteBuf buffer = Burst.filled(rig.allocator.directBuffer(size));
      Whereabouts before = Whereabouts.of(buffer);

      assertThatThrownBy(() -> buffer.capacity(size + 16 * KIB))
          .isInstanceOf(OutOfMemoryError.class);

      assertThat(Whereabouts.of(buffer.capacity(size + 4 * KIB))).isEqualTo(before);
      Burst.checkAndRelease(List.of(buffer));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {60 * KIB, 100 * KIB, MIB, 5 * MIB})
  void aShrinkWorksAtTheLimit(int size) {
    try (Rig rig = limitedTo(8 * MIB)) {
      ByteBuf buffer = Burst.filled(rig.allocator.directBuffer(size));
      List<ByteBuf> rest = fill(rig, () -> 4 * KIB);

      assertThat(buffer.capacity(10).writerIndex()).isEqualTo(10);
      Burst.checkAndRelease(List.of(buffer));
      Burst.checkAndRelease(rest);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {9 * MIB, Integer.MAX_VALUE})
  void aRequestAboveTheLimitMapsNothing(int size) {
    try (Rig rig = limitedTo(8 * MIB)) {
      assertThatThrownBy(() -> rig.allocator.directBuffer(size))
          .isInstanceOf(OutOfMemoryError.class)
          .hasMessageContaining(size + " bytes");
      assertThat(rig.os().mapCalls()).isZero();
    }
  }
}
