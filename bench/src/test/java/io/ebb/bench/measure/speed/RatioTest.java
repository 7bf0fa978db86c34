package io.ebb.bench.measure.speed;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.bench.support.harness.Contender;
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
    Fork uneven = turns(10, 30);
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
    assertThat(result("ebb,pooled,adaptive,pooled[a=b,as=tuned]", 10, 40, 30, 5).ratios())
        .isEqualTo(
            Map.of(
                "ebb vs better peer", new Ratio(3, 3, 3),
                "tuned vs better peer", new Ratio(6, 6, 6),
                "ebb vs tuned", new Ratio(0.5, 0.5, 0.5)));
  }

  @Test
  void aSlowSpellThatHitsBothSidesCancelsOutAndAStrayTurnIsIgnored() {
    Fork subject = turns(10, 20, 40, 10, 500);
    Fork other = turns(20, 40, 80, 900, 20);
    assertThat(Ratio.of(List.of(subject), List.of(other))).isEqualTo(new Ratio(2, 2, 2));
  }

  @Test
  void byTotalTimeARarePauseCounts() {
    Fork pausing = turns(10, 10, 40);
    assertThat(Ratio.of(List.of(pausing.inTotal()), List.of(turns(10, 10, 10).inTotal())).value())
        .isEqualTo(0.5);
  }

  @Test
  void theMeanWithoutTheBestRowDropsTheHighestAndNeverAFailedOne() {
    Ratio twice = new Ratio(2, 2, 2);
    Ratio best = new Ratio(30, 30, 30);
    assertThat(Ratio.meanWithoutBest(List.of(twice, best, new Ratio(8, 8, 8))))
        .hasToString("4.00 (4.00-4.00)");
    assertThat(Ratio.meanWithoutBest(List.of(twice, Ratio.NONE, best))).hasToString("-");
  }

  @Test
  void twoCopiesOfAPeerAreCompared() {
    assertThat(result("pooled,pooled[as=copy]", 10, 20).ratios())
        .isEqualTo(Map.of("copy vs better peer", new Ratio(0.5, 0.5, 0.5)));
  }

  @Test
  void theBestOfAllIncludesAGuestUnlessItSatOut() {
    String allocators = "ebb,pooled,ebb[as=old],org.example.Guest";
    assertThat(result(allocators, 10, 40, 5, 20).ratios())
        .containsEntry("ebb vs best of all", new Ratio(2, 2, 2));
    assertThat(result(allocators, 10, 40, 5).ratios())
        .containsEntry("ebb vs best of all", new Ratio(4, 4, 4));
  }

  @Test
  void aFailedPeerLeavesNoBetterPeer() {
    assertThat(result("ebb,pooled,adaptive", 10, 40).ratios())
        .isEqualTo(Map.of("ebb vs better peer", Ratio.NONE));
  }

  /** One round, with a time for each allocator. Those beyond the last time failed. */
  private static RowResult result(String allocators, double... nanos) {
    List<Contender> contenders = Contender.parseAll(allocators);
    RowResult result = new RowResult(Rows.inChild("one"), contenders);
    List<Fork> forks = rounds(nanos);
    for (int i = 0; i < forks.size(); i++) {
      result.add(contenders.get(i), forks.get(i));
    }
    return result;
  }

  private static List<Fork> rounds(double... nanos) {
    return DoubleStream.of(nanos).mapToObj(time -> turns(time, time)).toList();
  }

  private static Fork turns(double... nanos) {
    return new Fork(DoubleStream.of(nanos).boxed().toList(), 0, 0, true);
  }
}
