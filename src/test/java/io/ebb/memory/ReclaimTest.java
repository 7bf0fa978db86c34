package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.Rig;
import io.ebb.internal.memory.buffer.Whereabouts;
import io.ebb.internal.memory.space.SharedLimit;
import io.ebb.testing.Loop;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Ebb does at the limit in place of a refusal. */
class ReclaimTest {
  private static Rig limitedTo(long bytes) {
    return Rig.fake(Rig.settings().maxDirectMemory(bytes));
  }

  @ParameterizedTest
  @CsvSource({
    "102400, 57344, 43008, 61440",
    "5120, 3072, 2040, 3584",
    "400, 200, 192, 240",
  })
  void aBufferGrowsInPlaceIntoMemoryThatWasJustReleased(int limit, int live, int freed, int grown) {
    try (Rig rig = limitedTo((long) limit * KIB)) {
      ByteBuf buffer = Marked.mark(rig.allocator.directBuffer(live * KIB), 1);
      Whereabouts before = Whereabouts.of(buffer);
      Burst.of(
              rig.allocator,
              (long) freed * KIB,
              () -> freed > 4 * KIB ? freed * KIB : freed * KIB / 4)
          .forEach(ByteBuf::release);

      buffer.capacity(grown * KIB);

      assertThat(Whereabouts.of(buffer)).isEqualTo(before);
      Marked.check(buffer, 1);
      buffer.release();
    }
  }

  @Test
  void oneBufferGrowsUntilItFillsTheLimit() {
    try (Rig rig = limitedTo(100 * MIB)) {
      ByteBuf buffer = rig.allocator.directBuffer();
      byte[] step = new byte[MIB];

      for (int i = 0; i < 100; i++) {
        buffer.writeBytes(step);
      }

      assertThat(rig.metric.usedDirectMemory()).isEqualTo(100 * MIB);
      buffer.release();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {16 * KIB, 200 * KIB, MIB})
  void aRequestGivesBackAboutWhatItNeeds(int releasedSize) {
    try (Rig rig = limitedTo(64 * MIB)) {
      List<ByteBuf> survivors = releaseAllButOneInEachChunk(rig, releasedSize);

      rig.allocator.directBuffer(9 * MIB).release();

      assertThat(rig.metric.givenBackBytes()).isBetween(5L * MIB, 14L * MIB);
      Burst.checkAndRelease(survivors);
    }
  }

  /** Leaves the limit full of free pages that no huge buffer fits into. */
  private static List<ByteBuf> releaseAllButOneInEachChunk(Rig rig, int size) {
    List<ByteBuf> survivors = new ArrayList<>();
    List<ByteBuf> all = Burst.of(rig.allocator, 64 * MIB - size, () -> size);
    for (int i = 0; i < all.size(); i++) {
      if (i % (4 * MIB / size) == 0) {
        survivors.add(all.get(i).retain());
      }
    }
    all.forEach(ByteBuf::release);
    return survivors;
  }

  @ParameterizedTest
  @CsvSource({"67108864, 100", "16384, 9437184", "2097152, 9437184"})
  void aRequestUsesTheFreePagesOfAnotherTier(int releasedSize, int size) {
    try (Rig rig = limitedTo(64 * MIB)) {
      Burst.of(rig.allocator, 64 * MIB, () -> releasedSize).forEach(ByteBuf::release);

      rig.allocator.directBuffer(size).release();

      assertThat(rig.metric.givenBackBytes()).isZero();
    }
  }

  @Test
  void allocatorsUnderOneLimitTakeEachOthersFreeMemoryButNotMore() {
    SharedLimit shared = new SharedLimit();
    try (Rig first = Rig.sharing(shared, Rig.settings().maxDirectMemory(8 * MIB));
        Rig second = Rig.sharing(shared, Rig.settings().maxDirectMemory(8 * MIB))) {
      first.allocator.directBuffer(6 * MIB).release();

      ByteBuf live = second.allocator.directBuffer(6 * MIB);

      assertThatThrownBy(() -> first.allocator.directBuffer(3 * MIB))
          .hasMessageContaining("Other copies of Ebb in this process hold " + 6 * MIB);
      assertThat(second.metric.usedDirectMemory()).isEqualTo(6 * MIB);
      live.release();
    }
  }

  @Test
  void noSystemCallGivesBackMoreThanAChunk() {
    try (Rig rig = Rig.fake()) {
      rig.allocator.directBuffer(64 * MIB).release();

      rig.idle(Duration.ofSeconds(3));

      assertThat(rig.metric.usedDirectMemory()).isZero();
      assertThat(rig.os().giveBackCalls()).isEqualTo(16);
    }
  }

  @Test
  void aRequestGoesAheadAsSoonAsTheReleaserHasMadeRoom() {
    try (Rig rig = limitedTo(64 * MIB);
        Loop loop = new Loop()) {
      List<ByteBuf> survivors = releaseAllButOneInEachChunk(rig, MIB);
      List<CompletableFuture<ByteBuf>> request = new ArrayList<>();
      rig.os()
          .onGiveBack(
              () -> {
                if (request.isEmpty()) {
                  request.add(
                      CompletableFuture.supplyAsync(
                          () -> loop.call(() -> rig.allocator.directBuffer(5 * MIB))));
                } else if (rig.os().giveBackCalls() == 4) {
                  request.get(0).orTimeout(20, TimeUnit.SECONDS).join().release();
                }
              });

      assertThat(rig.allocator.trim()).isGreaterThanOrEqualTo(47 * MIB);
      assertThat(request.get(0)).isCompleted();
      Burst.checkAndRelease(survivors);
    }
  }
}
