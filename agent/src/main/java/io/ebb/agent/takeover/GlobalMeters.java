package io.ebb.agent.takeover;

import io.ebb.agent.support.Daemons;
import io.ebb.agent.support.Log;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToDoubleFunction;
import javax.management.DynamicMBean;
import javax.management.JMException;
import org.jspecify.annotations.Nullable;

/**
 * One copy's figures in Micrometer's global registry, to which Spring Boot adds its own registries.
 * They are {@code EbbMeterBinder}'s meters, with the copy's JMX name as a tag.
 *
 * <p>Micrometer may outlive the application or go with it, so neither keeps the other alive: a
 * meter holds its source weakly, and this holds the registry and the meters weakly. Any thread may
 * call this.
 */
final class GlobalMeters {
  private static final String MICROMETER = "io.micrometer.core.instrument.";
  private static final String HELD =
      "Memory that can be resident: live, cached, or free but not yet given back";
  private static final String ALLOCATED = "Buffers allocated, or moved to grow";

  private record Figure(String attribute, String meter, String description, List<String> tag) {
    Figure(String attribute, String meter, String description, String... tag) {
      this(attribute, meter, description, List.of(tag));
    }

    double readFrom(DynamicMBean bean) {
      try {
        return ((Number) bean.getAttribute(attribute)).doubleValue();
      } catch (JMException e) {
        return Double.NaN;
      }
    }
  }

  private static final List<Figure> GAUGES =
      List.of(
          new Figure("LiveBytes", "ebb.memory.live", "The capacity of all live buffers"),
          new Figure("UsedDirectMemory", "ebb.memory.held", HELD, "memory.type", "direct"),
          new Figure("UsedHeapMemory", "ebb.memory.held", HELD, "memory.type", "heap"),
          new Figure(
              "MaxDirectMemory",
              "ebb.memory.max",
              "The limit on held memory",
              "memory.type",
              "direct"),
          new Figure("CachedBytes", "ebb.memory.cached", "Free slots in threads' caches"),
          new Figure("KeptBytes", "ebb.memory.kept", "Empty memory kept for the next wave"),
          new Figure("MappedBytes", "ebb.memory.mapped", "Address space, resident or not"),
          new Figure("LiveBuffers", "ebb.buffers.live", "Buffers not yet released"));
  private static final List<Figure> COUNTERS =
      List.of(
          new Figure("SmallAllocations", "ebb.allocations", ALLOCATED, "tier", "small"),
          new Figure("LargeAllocations", "ebb.allocations", ALLOCATED, "tier", "large"),
          new Figure("HugeAllocations", "ebb.allocations", ALLOCATED, "tier", "huge"),
          new Figure("GivenBackBytes", "ebb.memory.given.back", "Memory given back"),
          new Figure("RemoteFrees", "ebb.remote.frees", "Slots sent home to another arena"),
          new Figure("ReleaserPasses", "ebb.releaser.passes", "Searches for empty pages"),
          new Figure("Refusals", "ebb.refusals", "Requests that the limit refused"));

  private static final long BETWEEN_LOOKS = TimeUnit.MILLISECONDS.toNanos(250);

  /** A program that has added a registry but no meter has so many looks to add its filters. */
  private static final int LOOKS_AT_AN_UNUSED_REGISTRY = 20;

  private final Queue<WeakReference<Object>> meters = new ConcurrentLinkedQueue<>();
  private volatile WeakReference<@Nullable Object> registry = new WeakReference<>(null);
  private volatile boolean withdrawn;
  private volatile boolean registering;
  private int looks;

  /** Does nothing if the copy's Netty sees no Micrometer, or the application binds Ebb itself. */
  void publish(Copy copy, DynamicMBean bean, String name) throws ReflectiveOperationException {
    Class<?> metrics = copy.findBesideNetty(MICROMETER + "Metrics");
    if (metrics == null) {
      return;
    }
    // Prometheus takes one set of tags for each name, so these would crowd out the application's.
    CompletableFuture<?> applicationBinds = copy.applicationBinds();
    var unused = applicationBinds.thenRun(this::withdraw);
    Object global = metrics.getField("globalRegistry").get(null);
    try {
      var unusedMethod = removal(global);
    } catch (NoSuchMethodException e) {
      throw new UnsupportedOperationException("it is older than 1.1, and can't remove a meter", e);
    }
    registry = new WeakReference<>(global);
    WeakReference<DynamicMBean> source = new WeakReference<>(bean);
    Daemons.start(
        "ebb-meters",
        () -> {
          while (!tryToRegister(source, name)) {
            LockSupport.parkNanos(BETWEEN_LOOKS);
          }
        });
  }

  /**
   * False while it is too early: a meter that comes before the application's filters escapes them.
   */
  private boolean tryToRegister(WeakReference<DynamicMBean> source, String name) {
    Object global = registry.get();
    DynamicMBean bean = source.get();
    try {
      if (global != null && bean != null && !withdrawn) {
        if (!isConfigured(global)) {
          return false;
        }
        register(global, bean, name);
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      Log.line("Ebb's figures for " + name + " are not in Micrometer: " + Log.reason(e));
    }
    return true;
  }

  private boolean isConfigured(Object global) throws ReflectiveOperationException {
    Method getMeters = global.getClass().getMethod("getMeters");
    Collection<?> children =
        (Collection<?>) global.getClass().getMethod("getRegistries").invoke(global);
    boolean hasMeters = !((List<?>) getMeters.invoke(global)).isEmpty();
    for (Object child : children) {
      hasMeters |= !((List<?>) getMeters.invoke(child)).isEmpty();
    }
    return hasMeters || (!children.isEmpty() && ++looks > LOOKS_AT_AN_UNUSED_REGISTRY);
  }

  private void register(Object global, DynamicMBean bean, String name)
      throws ReflectiveOperationException {
    ClassLoader loader = global.getClass().getClassLoader();
    Class<?> registries = Class.forName(MICROMETER + "MeterRegistry", false, loader);
    registering = true;
    try {
      for (String kind : withdrawn ? List.<String>of() : List.of("Gauge", "FunctionCounter")) {
        Class<?> type = Class.forName(MICROMETER + kind, false, loader);
        for (Figure figure : kind.equals("Gauge") ? GAUGES : COUNTERS) {
          Object builder = builder(type, figure, bean, name);
          meters.add(new WeakReference<>(call(builder, "register", registries, global)));
        }
      }
    } finally {
      registering = false;
    }
  }

  private static Object builder(Class<?> type, Figure figure, DynamicMBean bean, String name)
      throws ReflectiveOperationException {
    ToDoubleFunction<DynamicMBean> value = figure::readFrom;
    Object builder =
        type.getMethod("builder", String.class, Object.class, ToDoubleFunction.class)
            .invoke(null, figure.meter(), bean, value);
    call(builder, "description", String.class, figure.description());
    call(builder, "tags", String[].class, figure.tag().toArray(String[]::new));
    call(builder, "tags", String[].class, new String[] {"allocator", name});
    if (figure.meter().startsWith("ebb.memory.")) {
      call(builder, "baseUnit", String.class, "bytes");
    }
    return builder;
  }

  private static Object call(Object target, String name, Class<?> parameter, Object argument)
      throws ReflectiveOperationException {
    return target.getClass().getMethod(name, parameter).invoke(target, argument);
  }

  private static Method removal(Object global) throws ReflectiveOperationException {
    Class<?> type = global.getClass();
    return type.getMethod(
        "remove", Class.forName(MICROMETER + "Meter", false, type.getClassLoader()));
  }

  /** Removes the meters for good. It never throws. */
  void withdraw() {
    withdrawn = true;
    while (registering) {
      LockSupport.parkNanos(BETWEEN_LOOKS / 100);
    }
    Object global = registry.get();
    try {
      for (WeakReference<Object> reference : meters) {
        Object meter = reference.get();
        if (global != null && meter != null) {
          removal(global).invoke(global, meter);
        }
      }
    } catch (ReflectiveOperationException | LinkageError ignored) {
      // The loader of this Micrometer has been closed, and nobody reads its meters any more.
    }
    meters.clear();
  }
}
