package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.testing.CapturedLog;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class LastWordsTest {
  @AutoClose private final Rig rig = Rig.fake(Rig.defaults());
  @AutoClose private final CapturedLog log = new CapturedLog("io.ebb");
  private final List<ByteBuf> hoard = new ArrayList<>();

  @AfterEach
  void releaseTheHoard() {
    hoard.forEach(ByteBuf::release);
  }

  private void grow(int seconds) {
    for (int i = 0; i < seconds; i++) {
      hoard.add(rig.allocator.directBuffer(1 << 20));
      rig.idle(Duration.ofSeconds(1));
    }
  }

  @Test
  void theReportIsLoggedOnceWhenBuffersGrowNearTheContainersLimit() {
    grow(10);
    assertThat(log.lines()).isEmpty();

    rig.os().setNearMemoryLimit(true);
    grow(10);

    assertThat(log.lines())
        .singleElement()
        .asString()
        .contains("near its memory limit", "LastWordsTest.grow(");
  }

  @Test
  void aFullContainerWhoseBuffersDoNotGrowDrawsNoReport() {
    grow(10);

    rig.os().setNearMemoryLimit(true);
    rig.idle(Duration.ofMinutes(3));

    assertThat(log.lines()).isEmpty();
  }
}
