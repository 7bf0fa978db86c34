package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.ebb.LeakReport;
import io.ebb.LeakSite;
import io.ebb.LeakSite.Evidence;
import io.ebb.LeakSite.Trend;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.testing.CapturedLog;
import io.ebb.testing.Gc;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class GrowingSiteTest {
  private static final int MIB = 1 << 20;

  @AutoClose private final CapturedLog log = new CapturedLog("io.ebb");
  private final List<ByteBuf> kept = new ArrayList<>();

  private static Rig rig(LeakTracking tracking, long limit) {
    return Rig.fake(Rig.settings().leakTracking(tracking).maxDirectMemory(limit));
  }

  private void leak(Rig rig, int size) {
    kept.add(rig.allocator.buffer(size));
  }

  @ParameterizedTest
  @CsvSource({"SAMPLED, 1", "SAMPLED, 4", "ALL, 10"})
  void anHourWithABoundedCacheAndSlowReadersLogsNothing(LeakTracking tracking, int fillMinutes) {
    try (Rig rig = rig(tracking, 1024 * MIB);
        SteadyLoad load = new SteadyLoad(rig, fillMinutes, Duration.ofMinutes(fillMinutes))) {
      for (int second = 0; second < 3600; second++) {
        load.runOneSecond();
      }
      assertThat(rig.allocator.leakReport().sites()).hasSize(2);
      assertThat(log.lines()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {256, 16 * 1024, MIB, 2 * MIB})
  void aMiBAMinuteUnderThatLoadIsLoggedOnceAndWithin15Minutes(int size) {
    try (Rig rig = rig(LeakTracking.SAMPLED, 1024 * MIB);
        SteadyLoad load = new SteadyLoad(rig, size, Duration.ofMinutes(2))) {
      for (int second = 1; second <= 20 * 60; second++) {
        while ((kept.size() + 1L) * size <= (long) second * MIB / 60) {
          leak(rig, size);
        }
        load.runOneSecond();
        if (second == 15 * 60) {
          assertThat(log.lines()).hasSize(1);
        }
      }

      assertThat(log.lines())
          .singleElement()
          .asString()
          .contains("grown steadily for 12 minutes", "GrowingSiteTest.leak(")
          .containsPattern("reaches its limit in about \\d+ hours");
      LeakSite site = siteAt(rig.allocator.leakReport(), "leak");
      assertThat(site.trend()).isEqualTo(Trend.GROWING);
      assertThat(60 * site.bytesPerSecond()).isCloseTo(MIB, withinPercentage(50));
    }
  }

  private static LeakSite siteAt(LeakReport report, String method) {
    return report.sites().stream()
        .filter(site -> site.stack().get(0).getMethodName().equals(method))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void aReportTellsALeakFromACacheAndASlowReaderAndPutsItFirst() {
    try (Rig rig = rig(LeakTracking.ALL, 1024 * MIB)) {
      List<ByteBuf> backlog = new ArrayList<>();
      for (int second = 0; second < 110; second++) {
        leak(rig, 100);
        if (second < 40) {
          kept.add(rig.allocator.buffer(MIB));
        }
        if (second % 40 == 0) {
          backlog.forEach(ByteBuf::release);
          backlog.clear();
        }
        backlog.add(rig.allocator.buffer(10_000));
        rig.idle(Duration.ofSeconds(1));
      }
      LeakReport report = rig.allocator.leakReport();

      assertThat(report.sites())
          .extracting(LeakSite::trend)
          .containsExactly(Trend.GROWING, Trend.STEADY, Trend.DRAINING);
      assertThat(report.sites().get(0).bytesPerSecond()).isEqualTo(100);
      assertThat(report.toString())
          .contains("growing by 5.9 KiB a minute", "reaches its limit")
          .doesNotContain("second report", "again");
      assertThat(report.toJson())
          .contains(
              "\"trend\":\"GROWING\",\"bytesPerSecond\":100.000,\"buffersPerSecond\":1.000,"
                  + "\"history\":[600,1600,2600,");
    }
  }

  @Test
  void aLeakThatWillSoonReachTheLimitIsLoggedEarly() {
    try (Rig rig = rig(LeakTracking.ALL, 64 * MIB)) {
      for (int second = 0; second < 200; second++) {
        leak(rig, 128 * 1024);
        rig.idle(Duration.ofSeconds(1));
      }
      assertThat(log.lines())
          .singleElement()
          .asString()
          .contains("for 3 minutes", "limit in about 5 minutes");
    }
  }

  @Test
  void aLeakKeepsGrowingWhileItsBuffersAreCollected() {
    try (Rig rig = rig(LeakTracking.ALL, 1024 * MIB)) {
      for (int second = 1; second <= 120; second++) {
        leak(rig, 100);
        rig.idle(Duration.ofSeconds(1));
        if (second % 55 == 0) {
          kept.clear();
          Gc.until("all are collected", () -> liveAfterAReport(rig) == 0);
        }
      }
      assertThat(rig.allocator.leakReport().sites())
          .allMatch(site -> site.trend() == Trend.GROWING)
          .extracting(LeakSite::evidence, LeakSite::count)
          .as("110 collected and 6 old ones are one leak")
          .containsExactly(tuple(Evidence.COLLECTED, 116L));
    }
  }

  private static long liveAfterAReport(Rig rig) {
    return rig.allocator.leakReport().liveBuffers();
  }

  @Test
  void compositesGrowByTheirNumber() {
    try (Rig rig = rig(LeakTracking.ALL, 1024 * MIB)) {
      for (int second = 0; second < 15 * 60; second += 5) {
        kept.add(rig.allocator.compositeBuffer());
        rig.idle(Duration.ofSeconds(5));
      }
      assertThat(log.lines())
          .singleElement()
          .asString()
          .contains("composite buffers", "growing by 12.0 a minute")
          .doesNotContain("limit");
    }
  }
}
