package io.ebb.internal.diagnostics.leak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;

class SamplerTest {
  private static final int BUDGET = 1000;
  private static final int KIB = 1 << 10;
  private static final int MIB = 1 << 20;

  private long now;
  private final Sampler sampler = new Sampler(128, BUDGET, () -> now);
  private final SplittableRandom random = new SplittableRandom(1);
  private double untilPick;

  private record Load(long picks, double buffers, double bytes, long trueBytes) {}

  private Load run(int seconds, int perSecond, IntSupplier sizes) {
    long picks = 0;
    double buffers = 0;
    double bytes = 0;
    long trueBytes = 0;
    for (long i = 0; i < (long) seconds * perSecond; i++) {
      now += TimeUnit.SECONDS.toNanos(1) / perSecond;
      int size = sizes.getAsInt();
      int cost = sampler.costOf(size);
      trueBytes += size;
      untilPick -= cost / Sampler.UNIT;
      if (untilPick <= 0) {
        untilPick = random.nextExponential();
        double weight = sampler.weigh(size, cost);
        picks++;
        buffers += weight;
        bytes += weight * size;
      }
    }
    return new Load(picks, buffers, bytes, trueBytes);
  }

  private int largeSize() {
    return (64 * KIB) << random.nextInt(7);
  }

  private double chanceOf(int size) {
    return -Math.expm1(-sampler.costOf(size) / Sampler.UNIT);
  }

  @Test
  void theChanceGrowsWithTheSize() {
    assertThat(chanceOf(0)).isCloseTo(1.0 / 128, withinPercentage(1));
    for (int size = 1; size < MIB; size *= 2) {
      assertThat(chanceOf(2 * size)).isGreaterThan(chanceOf(size));
    }
    assertThat(chanceOf(MIB)).isGreaterThan(0.999);
    assertThat(chanceOf(Integer.MAX_VALUE)).isEqualTo(1);
  }

  @Test
  void aFloodOfLargeBuffersKeepsToTheBudgetAndStaysUnbiased() {
    assertThat(run(2, 1_000_000, this::largeSize).picks()).isLessThan(20 * BUDGET);
    Load flood = run(10, 1_000_000, this::largeSize);

    assertThat(flood.picks()).isCloseTo(10L * BUDGET, withinPercentage(10));
    assertThat(flood.buffers()).isCloseTo(10_000_000, withinPercentage(10));
    assertThat(flood.bytes()).isCloseTo((double) flood.trueBytes(), withinPercentage(10));
  }

  @Test
  void aFloodThinsOnlyItsOwnSizes() {
    double small = chanceOf(200);
    run(3, 1_000_000, () -> MIB);

    assertThat(chanceOf(MIB)).isLessThan(0.002);
    assertThat(chanceOf(200)).isEqualTo(small);
    assertThat(chanceOf(2 * MIB)).isGreaterThan(0.999);
  }

  @Test
  void theChancesAreBackSecondsAfterAFlood() {
    run(3, 1_000_000, this::largeSize);
    now += TimeUnit.SECONDS.toNanos(3);
    sampler.tick();

    assertThat(chanceOf(MIB)).isGreaterThan(0.999);
  }

  @Test
  void aLoadWithinTheBudgetIsNeverThinned() {
    assertThat(run(60, BUDGET * 9 / 10, () -> 4 * MIB).picks()).isEqualTo(54L * BUDGET);
  }
}
