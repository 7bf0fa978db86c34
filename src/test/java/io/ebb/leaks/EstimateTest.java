package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.ebb.LeakSite;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.testing.CapturedLog;
import io.ebb.testing.Gc;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Loads are seeded, but the picks can't be. So each bound is five deviations away, or more. */
@Tag("slow")
class EstimateTest {
  private static final int KIB = 1 << 10;
  private static final int MIB = 1 << 20;
  private static final Duration OLD = Duration.ofSeconds(5);

  @AutoClose private final Rig rig = Rig.fake(Rig.settings().leakTracking(LeakTracking.SAMPLED));
  @AutoClose private final Loop loop = new Loop();
  private final List<ByteBuf> kept = new ArrayList<>();

  @AfterEach
  void releaseAll() {
    loop.run(() -> kept.forEach(ByteBuf::release));
    kept.clear();
  }

  private List<LeakSite> sitesWhenOld() {
    rig.os().advance(OLD);
    return rig.allocator.leakReport().sites();
  }

  private static boolean isAt(LeakSite site, String method) {
    return site.stack().get(0).getMethodName().equals(method);
  }

  private void busyTraffic(int buffers, int size) {
    for (int i = 0; i < buffers; i++) {
      rig.os().advance(Duration.ofNanos(1000));
      rig.allocator.buffer(size).release();
    }
  }

  private void rarePath(int initialSize) {
    ByteBuf buffer = rig.allocator.buffer(initialSize);
    while (buffer.writerIndex() < 2 * MIB) {
      buffer.writeZero(16 * KIB);
    }
    kept.add(buffer);
  }

  @ParameterizedTest
  @CsvSource({"128", "300000"})
  void twelveLargeBuffersShowAmidBusyTrafficThoughHalfOfThemGrew(int trafficSize) {
    loop.run(
        () -> {
          for (int i = 0; i < 12; i++) {
            busyTraffic(50_000, trafficSize);
            rarePath(i % 2 == 0 ? 2 * MIB : 256);
          }
        });

    assertThat(sitesWhenOld())
        .singleElement()
        .matches(site -> isAt(site, "rarePath"))
        .returns(12L, LeakSite::count)
        .returns(24L * MIB, LeakSite::bytes);
  }

  @Test
  void growingAndShrinkingBiasNeitherTheCountNorTheBytes() {
    int buffers = 20_000;
    loop.run(
        () -> {
          for (int i = 0; i < buffers; i++) {
            rig.os().advance(Duration.ofMillis(1));
            ByteBuf buffer = rig.allocator.buffer(2 * KIB).capacity(4 * KIB).capacity(16 * KIB);
            kept.add(buffer.capacity(100).capacity(8 * KIB).capacity(1000));
          }
        });

    List<LeakSite> sites = sitesWhenOld();
    assertThat(sites).allMatch(LeakSite::isEstimate);
    assertThat(sites.stream().mapToLong(LeakSite::count).sum())
        .isCloseTo(buffers, withinPercentage(10));
    assertThat(sites.stream().mapToLong(LeakSite::bytes).sum())
        .isCloseTo(1000L * buffers, withinPercentage(10));
  }

  @Test
  void aViewFromBeforeTheTrackingBeganKeepsItsMemory() {
    try (Rig off = Rig.fake();
        CapturedLog log = new CapturedLog("io.netty")) {
      ByteBuffer view = viewOfABufferThatThenGrowsInPlace(off);
      Gc.until("it is collected", () -> !off.allocator.leakReport().sites().isEmpty());

      assertThat(log.lines()).singleElement().asString().contains("Grown");
      assertThat(off.metric.liveBuffers()).isEqualTo(1);
      off.allocator.trim();
      assertThat(view.getInt(0)).isEqualTo(42);
    }
  }

  private static ByteBuffer viewOfABufferThatThenGrowsInPlace(Rig off) {
    ByteBuf buffer = off.allocator.buffer(MIB - 1).writeInt(42);
    ByteBuffer view = buffer.nioBuffer();
    off.leaks().track(Tracking.ALL, Duration.ofMinutes(1));
    buffer.capacity(MIB);
    return view;
  }

  private int tenth(int size) {
    kept.add(rig.allocator.buffer(size));
    return size;
  }

  private int rest(int size) {
    kept.add(rig.allocator.buffer(size));
    return size;
  }

  /** All at once, and the tenth last, when the sampler is thinnest. Returns the tenth's bytes. */
  private long fill100MiB(IntSupplier sizes) {
    for (long bytes = 0; bytes < 90 * MIB; ) {
      bytes += rest(sizes.getAsInt());
    }
    long bytes = 0;
    while (bytes < 10 * MIB) {
      bytes += tenth(sizes.getAsInt());
    }
    return bytes;
  }

  @ParameterizedTest
  @CsvSource({"128, 2048", "65536, 4194304", "64, 1048576"})
  void aTenthOf100MiBIsWithinAQuarterIn90RunsOf100(int smallest, int largest) {
    int within = 0;
    for (int seed = 0; seed < 100; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      double range = (double) largest / smallest;
      long[] bytes = new long[1];
      loop.run(
          () ->
              bytes[0] = fill100MiB(() -> (int) (smallest * Math.pow(range, random.nextDouble()))));
      long estimate =
          sitesWhenOld().stream()
              .filter(site -> isAt(site, "tenth"))
              .mapToLong(LeakSite::bytes)
              .sum();
      within += Math.abs(estimate - bytes[0]) <= bytes[0] / 4 ? 1 : 0;
      releaseAll();
      rig.leaks().pass();
    }
    assertThat(within).isGreaterThanOrEqualTo(90);
  }

  @Test
  void aFullTrackerMakesRoomForARareSiteAndKeepsItsEstimates() {
    rig.leaks().track(Tracking.ALL, Duration.ofSeconds(1));
    for (int i = 0; i < LeakTracker.MAX_RECORDS; i++) {
      rest(16);
    }
    rig.idle(OLD);
    tenth(4 * MIB);

    List<LeakSite> sites = sitesWhenOld();
    assertThat(sites).hasSize(2);
    assertThat(sites.get(0)).matches(site -> isAt(site, "tenth")).returns(1L, LeakSite::count);
    assertThat(sites.get(1).count()).isCloseTo(LeakTracker.MAX_RECORDS, withinPercentage(5));
  }

  @Test
  void theHistogramOfSizesIsNotTiltedTowardLargeBuffers() {
    loop.run(
        () -> {
          for (int i = 0; i < 500; i++) {
            busyTraffic(1000, 100);
            busyTraffic(10, 100_000);
          }
        });

    List<String[]> rows = rig.leaks().sizes().lines().map(line -> line.split(",", -1)).toList();
    assertThat(rows).extracting(row -> row[0]).containsExactly("size", "100", "100000");
    assertThat(Long.parseLong(rows.get(1)[1])).isCloseTo(500_000, withinPercentage(20));
    assertThat(Long.parseLong(rows.get(2)[1])).isCloseTo(5000, withinPercentage(20));
  }
}
