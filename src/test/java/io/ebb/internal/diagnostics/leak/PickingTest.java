package io.ebb.internal.diagnostics.leak;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.memory.buffer.BufferSource;
import io.ebb.internal.memory.buffer.BufferSource.Issuer;
import io.ebb.internal.memory.buffer.EbbBuffer;
import io.ebb.internal.memory.buffer.Loan;
import io.ebb.internal.memory.buffer.Replaced;
import io.ebb.internal.memory.buffer.Watcher;
import io.ebb.internal.memory.pool.Pool;
import io.ebb.internal.memory.space.Limit;
import io.ebb.internal.memory.space.SharedLimit;
import io.ebb.internal.os.FakeOs;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import io.netty.util.IllegalReferenceCountException;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * The threads' allowances, from the sampler that draws them to the watcher that hears of a pick.
 */
class PickingTest {
  private static final int ONE_IN = 128;
  private static final int PICKS = 10_000;

  private final FakeOs os = new FakeOs(4096);
  private final BufferSource source =
      new BufferSource(
          new Pool(os, new Limit(Long.MAX_VALUE, new SharedLimit()), null, os, null),
          null,
          new PickWatcher(),
          new Issuer(any -> null, Replaced.NONE, 0));

  private int nextCost;
  private boolean picked;

  private final class PickWatcher implements Watcher {
    @Override
    public int costOf(int size) {
      return nextCost;
    }

    @Override
    public long newAllowance() {
      return Sampler.newAllowance();
    }

    @Override
    public Loan lend(int size) {
      return null;
    }

    @Override
    public Watch made(ByteBuf buffer, int cost) {
      picked = true;
      return null;
    }

    @Override
    public Watch resized(EbbBuffer buffer, Watch watch, int oldCapacity) {
      return watch;
    }

    @Override
    public void released(ByteBuf buffer, Watch watch) {}

    @Override
    public void misused(IllegalReferenceCountException fault, Watch watch) {}
  }

  private boolean allocationIsPicked(int cost) {
    nextCost = cost;
    picked = false;
    source.newDirectBuffer(64, 64).release();
    return picked;
  }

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
    assertChances(Sampler::picks);
    assertChances(this::allocationIsPicked);
    try (Loop loop = new Loop()) {
      loop.run(() -> assertChances(this::allocationIsPicked));
    }
  }

  private static int costOf(double chance) {
    return (int) (Sampler.UNIT * Math.min(40, -Math.log1p(-chance)));
  }

  private static void assertChances(IntPredicate picksAtCost) {
    double[] chances = {0.9, 0.01, 1, 0.5, 0};
    int rounds = 100_000;
    int[] picks = new int[chances.length];
    for (int i = 0; i < rounds * chances.length; i++) {
      picks[i % chances.length] += picksAtCost.test(costOf(chances[i % chances.length])) ? 1 : 0;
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
      picksByPlace[i % ONE_IN] += allocationIsPicked(costOf(1.0 / ONE_IN)) ? 1 : 0;
    }
    // Each bound is over six standard deviations away.
    assertThat(IntStream.of(picksByPlace).sum()).isBetween(PICKS - 650, PICKS + 650);
    assertThat(IntStream.of(picksByPlace)).allMatch(picks -> picks > 20 && picks < 150);
  }
}
