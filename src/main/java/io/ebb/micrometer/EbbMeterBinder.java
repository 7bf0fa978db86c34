package io.ebb.micrometer;

import static io.micrometer.core.instrument.binder.BaseUnits.BYTES;

import io.ebb.EbbAllocator;
import io.ebb.EbbMetric;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;

/**
 * Publishes an allocator's {@link EbbMetric} as meters whose names start with {@code ebb.}.
 *
 * <pre>{@code new EbbMeterBinder(allocator).bindTo(registry);}</pre>
 *
 * <p>Neither the binder nor its meters keep the allocator alive. Once it is collected, its gauges
 * read {@code NaN} and its counters stand still.
 */
@SuppressWarnings("exports") // Micrometer is optional, so only its users should have to read it.
public final class EbbMeterBinder implements MeterBinder {
  private static final CompletableFuture<Boolean> FIRST_BINDING = new CompletableFuture<>();

  private final WeakReference<EbbAllocator> allocator;
  private final Tags tags;

  /** Creates a binder for the only allocator that a registry sees. */
  public EbbMeterBinder(EbbAllocator allocator) {
    this(allocator, Tags.empty());
  }

  /**
   * Creates a binder that adds tags to every meter. Allocators that share a registry need the same
   * tag keys and different values, or the registry keeps only the first one's meters.
   */
  public EbbMeterBinder(EbbAllocator allocator, Iterable<Tag> tags) {
    this.allocator = new WeakReference<>(Objects.requireNonNull(allocator, "allocator"));
    this.tags = Tags.of(Objects.requireNonNull(tags, "tags"));
  }

  /** For the agent, which calls this by reflection, and then makes way with its own meters. */
  static CompletableFuture<?> firstBinding() {
    return FIRST_BINDING;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    EbbAllocator source = allocator.get();
    if (source != null) {
      FIRST_BINDING.complete(true);
      bindGauges(source, registry);
      bindCounters(source, registry);
    }
  }

  private void bindGauges(EbbAllocator source, MeterRegistry registry) {
    String held = "Memory that can be resident: live, cached, or free but not yet given back";
    gauge("ebb.memory.held", source, EbbMetric::usedDirectMemory, held)
        .tag("memory.type", "direct")
        .baseUnit(BYTES)
        .register(registry);
    gauge("ebb.memory.held", source, EbbMetric::usedHeapMemory, held)
        .tag("memory.type", "heap")
        .baseUnit(BYTES)
        .register(registry);
    gauge("ebb.memory.max", source, EbbMetric::maxDirectMemory, "The limit on held memory")
        .tag("memory.type", "direct")
        .baseUnit(BYTES)
        .register(registry);
    gauge("ebb.memory.live", source, EbbMetric::liveBytes, "The capacity of all live buffers")
        .baseUnit(BYTES)
        .register(registry);
    gauge("ebb.memory.cached", source, EbbMetric::cachedBytes, "Free slots in threads' caches")
        .baseUnit(BYTES)
        .register(registry);
    gauge("ebb.memory.kept", source, EbbMetric::keptBytes, "Empty memory kept for the next wave")
        .baseUnit(BYTES)
        .register(registry);
    gauge("ebb.memory.mapped", source, EbbMetric::mappedBytes, "Address space, resident or not")
        .baseUnit(BYTES)
        .register(registry);
    gauge("ebb.buffers.live", source, EbbMetric::liveBuffers, "Buffers not yet released")
        .register(registry);
  }

  private void bindCounters(EbbAllocator source, MeterRegistry registry) {
    String allocated = "Buffers allocated, or moved to grow";
    counter("ebb.allocations", source, EbbMetric::smallAllocations, allocated)
        .tag("tier", "small")
        .register(registry);
    counter("ebb.allocations", source, EbbMetric::largeAllocations, allocated)
        .tag("tier", "large")
        .register(registry);
    counter("ebb.allocations", source, EbbMetric::hugeAllocations, allocated)
        .tag("tier", "huge")
        .register(registry);
    counter("ebb.memory.given.back", source, EbbMetric::givenBackBytes, "Memory given back")
        .baseUnit(BYTES)
        .register(registry);
    counter("ebb.remote.frees", source, EbbMetric::remoteFrees, "Slots sent home to another arena")
        .register(registry);
    counter("ebb.releaser.passes", source, EbbMetric::releaserPasses, "Searches for empty pages")
        .register(registry);
    counter("ebb.refusals", source, EbbMetric::refusals, "Requests that the limit refused")
        .register(registry);
  }

  // A meter holds its source weakly. That is the allocator, as nothing need hold on to its metric.
  private Gauge.Builder<EbbAllocator> gauge(
      String name, EbbAllocator source, ToLongFunction<EbbMetric> value, String description) {
    return Gauge.builder(name, source, ebb -> (double) value.applyAsLong(ebb.metric()))
        .description(description)
        .tags(tags);
  }

  private FunctionCounter.Builder<EbbAllocator> counter(
      String name, EbbAllocator source, ToLongFunction<EbbMetric> value, String description) {
    return FunctionCounter.builder(name, source, ebb -> (double) value.applyAsLong(ebb.metric()))
        .description(description)
        .tags(tags);
  }
}
