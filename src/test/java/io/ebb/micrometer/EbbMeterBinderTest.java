package io.ebb.micrometer;

import static java.util.Map.entry;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.EbbAllocator;
import io.ebb.EbbMetric;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EbbMeterBinderTest {
  private static final int MIB = 1 << 20;

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final EbbAllocator allocator = newAllocator();

  @AfterEach
  void close() {
    registry.close();
    allocator.close();
  }

  @Test
  void aScrapeShowsEveryMetricUnderItsPromisedName() {
    new EbbMeterBinder(allocator).bindTo(registry);
    // Different counts of each, so that two swapped meters show.
    churn(5 * MIB, 3);
    churn(MIB, 5);
    allocator.trim();
    allocator.trim();
    assertThatThrownBy(() -> allocator.directBuffer(65 * MIB)).isInstanceOf(OutOfMemoryError.class);
    churn(100, 7);
    List<ByteBuf> live = List.of(allocator.directBuffer(1000), allocator.heapBuffer(200_000));

    EbbMetric metric = allocator.metric();
    assertThat(scrape())
        .containsOnly(
            series("ebb_memory_held_bytes{memory_type=\"direct\"}", metric.usedDirectMemory()),
            series("ebb_memory_held_bytes{memory_type=\"heap\"}", metric.usedHeapMemory()),
            series("ebb_memory_max_bytes{memory_type=\"direct\"}", 64 * MIB),
            series("ebb_memory_live_bytes", 201_000),
            series("ebb_memory_cached_bytes", metric.cachedBytes()),
            series("ebb_memory_kept_bytes", metric.keptBytes()),
            series("ebb_memory_mapped_bytes", metric.mappedBytes()),
            series("ebb_memory_given_back_bytes_total", metric.givenBackBytes()),
            series("ebb_buffers_live", 2),
            series("ebb_allocations_total{tier=\"small\"}", 9),
            series("ebb_allocations_total{tier=\"large\"}", 5),
            series("ebb_allocations_total{tier=\"huge\"}", 3),
            series("ebb_remote_frees_total", 0),
            series("ebb_releaser_passes_total", metric.releaserPasses()),
            series("ebb_refusals_total", 1));
    live.forEach(ByteBuf::release);
  }

  @Test
  void tagsKeepTwoAllocatorsApart() {
    try (EbbAllocator other = newAllocator()) {
      new EbbMeterBinder(allocator, Tags.of("allocator", "front")).bindTo(registry);
      new EbbMeterBinder(other, Tags.of("allocator", "back")).bindTo(registry);
      ByteBuf buffer = other.buffer(8);
      assertThat(scrape())
          .hasSize(30)
          .contains(
              series("ebb_buffers_live{allocator=\"front\"}", 0),
              series("ebb_buffers_live{allocator=\"back\"}", 1));
      buffer.release();
    }
  }

  @Test
  void metersLastAsLongAsTheirAllocatorAndDoNotKeepItAlive() throws InterruptedException {
    new EbbMeterBinder(allocator, Tags.of("allocator", "kept")).bindTo(registry);
    EbbMeterBinder binder = bindAndDrop();
    for (int i = 0; i < 50 && !Double.isNaN(liveBuffers("dropped")); i++) {
      System.gc();
      Thread.sleep(10);
    }
    assertThat(liveBuffers("dropped")).isNaN();
    assertThat(liveBuffers("kept")).isZero();

    registry.clear();
    binder.bindTo(registry);
    assertThat(registry.getMeters()).isEmpty();
  }

  private EbbMeterBinder bindAndDrop() {
    EbbAllocator dropped = newAllocator();
    EbbMeterBinder binder = new EbbMeterBinder(dropped, Tags.of("allocator", "dropped"));
    binder.bindTo(registry);
    assertThat(liveBuffers("dropped")).isEqualTo((double) dropped.metric().liveBuffers());
    return binder;
  }

  private static EbbAllocator newAllocator() {
    return EbbAllocator.builder().maxDirectMemory(64 * MIB).releaseDelayOff().build();
  }

  private void churn(int size, int times) {
    for (int i = 0; i < times; i++) {
      allocator.directBuffer(size).release();
    }
  }

  private double liveBuffers(String name) {
    return registry.get("ebb.buffers.live").tag("allocator", name).gauge().value();
  }

  private static Map.Entry<String, Double> series(String name, long value) {
    return entry(name, (double) value);
  }

  private Map<String, Double> scrape() {
    return registry
        .scrape()
        .lines()
        .filter(line -> !line.startsWith("#"))
        .map(line -> line.split(" ", 2))
        .collect(toMap(parts -> parts[0], parts -> Double.parseDouble(parts[1])));
  }
}
