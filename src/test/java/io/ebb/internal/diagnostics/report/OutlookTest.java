package io.ebb.internal.diagnostics.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.diagnostics.report.Growth.Course;
import io.ebb.internal.diagnostics.report.GrowthDetector.Outlook;
import io.ebb.internal.diagnostics.report.Site.Spot;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutlookTest {
  private static final Spot LEVEL = new Spot(Kind.DIRECT, CallStack.NONE, false, null);
  private static final Spot OTHER = new Spot(Kind.HEAP, CallStack.NONE, false, null);

  private static Growth going(Course course) {
    return new Growth(course, 0, 0, 60, false, Series.EMPTY);
  }

  @ParameterizedTest
  @CsvSource({"GROWING, STEADY, UNKNOWN", "GROWING, GROWING, STEADY", "STEADY, STEADY, STEADY"})
  void noSpotIsCalledSteadyWhileGrowthIsUnexplained(Course total, Course other, Course expected) {
    Map<Spot, Growth> growths = Map.of(LEVEL, going(Course.STEADY), OTHER, going(other));

    assertThat(new Outlook(List.of(), growths, going(total)).growthOf(LEVEL).trend())
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"GROWING, true", "STEADY, false"})
  void aCollectedLeakNearsTheLimitOnlyIfTheLiveBytesGrow(Course total, boolean nearsIt) {
    Site leak = Site.untracked(Proof.COLLECTED, new ScopeLedger("", 0), 1, 1);
    Growth rising = new Growth(Course.GROWING, 10, 10, 60, false, Series.EMPTY);

    Outlook outlook = new Outlook(List.of(leak), Map.of(leak.spot(), rising), going(total));
    assertThat(outlook.secondsToLimit(1000).isPresent()).isEqualTo(nearsIt);
  }

  @ParameterizedTest
  @CsvSource({"5, STEADY", "6, UNKNOWN"})
  void aProvenLeakIsSteadyOnlyOnceItHasStopped(long latest, Course expected) {
    Site leak = Site.untracked(Proof.COLLECTED, new ScopeLedger("", 0), 1, 1);
    Growth level =
        new Growth(Course.STEADY, 0, 0, 60, false, Series.EMPTY.then(1, 5).then(3, latest));

    Outlook outlook = new Outlook(List.of(leak), Map.of(leak.spot(), level), level);
    assertThat(outlook.withGrowth(leak).growth().trend()).isEqualTo(expected);
  }
}
