package io.ebb.bench.measure.speed;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.sizes.SizePatterns;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class RatioTest {
  @Test
  void isTheMedianOfTheRoundsWithTheirRange() {
    assertThat(Ratio.of(rounds(10, 20, 10), rounds(20, 30, 50))).isEqualTo(new Ratio(2, 1.5, 5));
  }

  @Test
  void takesItsRangeFromTheIterationsOfASingleRound() {
    Fork uneven = new Fork(List.of(10.0, 30.0), 0);
    assertThat(Ratio.of(rounds(10), List.of(uneven))).isEqualTo(new Ratio(2, 1, 3));
    assertThat(uneven.isSettled()).isFalse();
  }

  @Test
  void aFailedRowLeavesNoMean() {
    Ratio twice = Ratio.of(rounds(1), rounds(2));
    assertThat(Ratio.geometricMean(List.of(twice, Ratio.of(rounds(1), rounds(8)))))
        .hasToString("4.00 (4.00-4.00)");
    assertThat(Ratio.geometricMean(List.of(twice, Ratio.of(rounds(), rounds(8))))).hasToString("-");
  }

  @Test
  void theBetterPeerIsTheFasterOfNettysTwoAsTheyCome() {
    List<Contender> contenders = Contender.parseAll("ebb,pooled,adaptive,pooled[a=b,as=tuned]");
    Row row = new Rows(new SizePatterns(null)).select(List.of("one")).get(0);
    RowResult result = new RowResult(row, contenders);
    List<Fork> forks = rounds(10, 40, 30, 5);
    for (int i = 0; i < forks.size(); i++) {
      result.add(contenders.get(i), forks.get(i));
    }
    assertThat(result.ratios())
        .isEqualTo(
            Map.of(
                "ebb vs better peer", new Ratio(3, 3, 3),
                "tuned vs better peer", new Ratio(6, 6, 6),
                "ebb vs tuned", new Ratio(0.5, 0.5, 0.5)));
  }

  private static List<Fork> rounds(double... nanos) {
    return DoubleStream.of(nanos).mapToObj(time -> new Fork(List.of(time, time), 0)).toList();
  }
}
