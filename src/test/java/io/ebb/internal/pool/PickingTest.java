package io.ebb.internal.pool;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.cache.CacheBudget;
import io.ebb.internal.os.FakeOs;
import io.ebb.internal.space.Limit;
import io.ebb.testing.Loop;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PickingTest {
  private static final int ONE_IN = 128;
  private static final int PICKS = 10_000;

  private final Pool pool =
      new Pool(
          new FakeOs(4096),
          new Limit(Long.MAX_VALUE, new AtomicLong()),
          new CacheBudget(Long.MAX_VALUE, 4096, new AtomicLong()),
          null);

  @Test
  void anEventLoopPicksEveryPlaceInAPeriodAlike() {
    try (Loop loop = new Loop()) {
      loop.run(this::assertFairPicks);
    }
  }

  @Test
  void soDoesAThreadWithNoCache() {
    assertFairPicks();
  }

  @Test
  void aCallsChanceFollowsItsOwnCostWhateverCameBefore() {
    assertChances();
    try (Loop loop = new Loop()) {
      loop.run(this::assertChances);
    }
  }

  private static float costOf(double chance) {
    return (float) -Math.log1p(-chance);
  }

  private void assertChances() {
    double[] chances = {0.9, 0.01, 1, 0.5, 0};
    int rounds = 100_000;
    int[] picks = new int[chances.length];
    for (int i = 0; i < rounds * chances.length; i++) {
      picks[i % chances.length] += pool.picks(costOf(chances[i % chances.length])) ? 1 : 0;
    }
    for (int i = 0; i < chances.length; i++) {
      double expected = rounds * chances[i];
      double slack = 6 * Math.sqrt(expected * (1 - chances[i]));
      assertThat((double) picks[i]).isBetween(expected - slack, expected + slack);
    }
  }

  private void assertFairPicks() {
    int[] picksByPlace = new int[ONE_IN];
    for (int i = 0; i < PICKS * ONE_IN; i++) {
      long handle = pool.allocateUnlessPicked(64, costOf(1.0 / ONE_IN));
      if (handle == Pool.PICKED) {
        picksByPlace[i % ONE_IN]++;
      } else {
        pool.free(handle, 64);
      }
    }

    // Each bound is over six standard deviations away.
    assertThat(IntStream.of(picksByPlace).sum()).isBetween(PICKS - 650, PICKS + 650);
    assertThat(IntStream.of(picksByPlace)).allMatch(picks -> picks > 20 && picks < 150);
  }
}
