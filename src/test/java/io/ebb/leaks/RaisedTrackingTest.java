package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.ebb.LeakSite;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.netty.buffer.ByteBuf;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RaisedTrackingTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  @AutoClose private final Rig rig = Rig.fake(Rig.defaults());
  private final Level nettysLevel = ResourceLeakDetector.getLevel();

  @BeforeEach
  void disableNettysDetector() {
    ResourceLeakDetector.setLevel(Level.DISABLED);
  }

  @AfterEach
  void restoreNettysLevel() {
    ResourceLeakDetector.setLevel(nettysLevel);
  }

  @Test
  void itLastsItsTimeAndSwitchesNettysDetectorOnMeanwhile() {
    assertThat(rig.leaks().track(Tracking.ALL, MINUTE))
        .contains("all for 1m, and then off", "connections that open from now on");
    assertThat(ResourceLeakDetector.isEnabled()).isTrue();
    rig.idle(MINUTE.minusSeconds(1));
    ByteBuf during = rig.allocator.buffer(1);
    assertThat(rig.allocator.leakReport().toString()).contains("tracking all for another 1 s");
    rig.idle(Duration.ofSeconds(1));
    ByteBuf after = rig.allocator.buffer(2);
    rig.idle(MINUTE);

    assertThat(ResourceLeakDetector.getLevel()).isEqualTo(Level.DISABLED);
    assertThat(rig.allocator.leakReport().sites()).singleElement().returns(1L, LeakSite::bytes);
    List.of(during, after).forEach(ByteBuf::release);
  }

  @Test
  void aSecondRaiseReplacesTheFirstAndClosingEndsIt() {
    rig.leaks().track(Tracking.ALL, MINUTE);
    rig.leaks().track(Tracking.SAMPLED, MINUTE.multipliedBy(3));
    rig.idle(MINUTE.multipliedBy(2));
    assertThat(rig.allocator.leakReport().toJson())
        .contains("\"tracking\":\"sampled\"", "\"raisedForMillis\":60000");

    rig.allocator.close();
    assertThat(ResourceLeakDetector.getLevel()).isEqualTo(Level.DISABLED);
  }

  @Test
  void nettysDetectorStaysOnUntilTheLastAllocatorsRaiseEnds() {
    try (Rig second = Rig.fake(Rig.defaults())) {
      rig.leaks().track(Tracking.ALL, MINUTE);
      assertThat(second.leaks().track(Tracking.SAMPLED, MINUTE)).contains("and then off");
      rig.idle(MINUTE);
      assertThat(ResourceLeakDetector.isEnabled()).isTrue();
      second.idle(MINUTE);
      assertThat(ResourceLeakDetector.isEnabled()).isFalse();
    }
  }

  @Test
  void itNeverLowersTheLevel() {
    try (Rig all = Rig.fake(Rig.settings().leakTracking(LeakTracking.ALL))) {
      assertThat(all.leaks().track(Tracking.SAMPLED, MINUTE))
          .contains("all by the allocator's own");
      assertThat(all.allocator.leakReport().toJson()).contains("\"tracking\":\"all\"");
    }
  }

  @Test
  void badRequestsAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> rig.leaks().track(Tracking.OFF, MINUTE));
    for (Duration time : List.of(Duration.ZERO, MINUTE.negated(), Duration.ofDays(999_999_999))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> rig.leaks().track(Tracking.ALL, time))
          .withMessageContaining("24 hours");
    }
  }
}
