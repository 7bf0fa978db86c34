package io.ebb.internal.diagnostics.guard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sampler can't be seeded, so the bounds are at least six standard deviations wide. */
class GuardSamplerTest {
  private long now;

  @ParameterizedTest
  @CsvSource({"2560, 20", "100000, 100", "1000000, 100"})
  void itTakesOneIn128UpToItsBudget(int perSecond, int picksPerSecond) {
    GuardSampler sampler = new GuardSampler(() -> now);
    long seconds = 3000 / picksPerSecond;
    long picks = 0;
    for (long i = 0; i < seconds * perSecond; i++) {
      now += 1_000_000_000 / perSecond;
      picks += sampler.picks() ? 1 : 0;
    }
    assertThat(picks).isCloseTo(seconds * picksPerSecond, withinPercentage(15));
  }
}
