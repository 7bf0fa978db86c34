package io.ebb.internal.diagnostics.leak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sampler can't be seeded, so the bounds are at least six standard deviations wide. */
class CountSamplerTest {
  private long now;

  @ParameterizedTest
  @CsvSource({"20000, 156", "100000, 781", "2000000, 1000", "10000000, 1000"})
  void itTakesOneIn128UpToItsBudgetAndItsWeightsAddUp(int perSecond, int samplesPerSecond) {
    CountSampler sampler = new CountSampler(1000, () -> now);
    long seconds = 5000 / samplesPerSecond;
    long samples = 0;
    long weights = 0;
    for (long i = 0; i < seconds * perSecond; i++) {
      now += 1_000_000_000 / perSecond;
      int weight = sampler.sample();
      samples += weight > 0 ? 1 : 0;
      weights += weight;
    }
    assertThat(samples).isCloseTo(seconds * samplesPerSecond, withinPercentage(15));
    assertThat(weights).isCloseTo(seconds * perSecond, withinPercentage(15));
  }
}
