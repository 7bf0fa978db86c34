package io.ebb.bench.support.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;

class StatsTest {
  @Test
  void theMedianIsTheMiddleOrBetweenTheMiddleTwo() {
    assertThat(Stats.median(List.of(9.0, 1.0, 2.0))).isEqualTo(2);
    assertThat(Stats.median(List.of(9.0, 1.0, 2.0, 4.0))).isEqualTo(3);
    assertThat(Stats.median(List.of())).isNaN();
  }

  @Test
  void twiceAsFastAndHalfAsFastCancelOut() {
    assertThat(Stats.geometricMean(List.of(2.0, 0.5))).isCloseTo(1, within(1e-12));
  }
}
