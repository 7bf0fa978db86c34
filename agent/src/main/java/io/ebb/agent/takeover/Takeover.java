package io.ebb.agent.takeover;

import io.ebb.agent.loading.Library;
import io.ebb.agent.loading.Preloading;
import io.ebb.agent.rewrite.Netty;
import io.ebb.agent.support.Log;
import io.ebb.agent.support.Privileged;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides once whether a Netty runs on Ebb, and then tells each of its allocators who makes its
 * buffers. Either all of them are offered to Ebb, or none is.
 *
 * <p>Any thread may call this, while it holds any lock. A request that can't be answered yet is
 * served by Netty, which then asks again.
 */
final class Takeover {

  private final Netty netty;
  private final Class<?> base;
  private final Instrumentation instrumentation;
  private final AtomicLong allHeld;
  private final AtomicLong allCached;
  private final LaggingQueues lagging = new LaggingQueues();

  /** Whom each new unpooled direct buffer is passed to: nobody, until Ebb has started. */
  private final AtomicReference<Function<Object, @Nullable Object>> unpooled =
      new AtomicReference<>(buffer -> null);

  private final Start start = new Start(() -> Privileged.run(() -> copy = startCopy()));

  /** Null until the start has ended, and if this Netty is left alone. */
  private volatile @Nullable Copy copy;

  /** Held for one read and one write of an allocator's field. */
  private final AtomicBoolean settling = new AtomicBoolean();

  private final AtomicBoolean alignmentReported = new AtomicBoolean();
  private final AtomicBoolean blindnessReported = new AtomicBoolean();

  Takeover(
      Netty netty,
      Class<?> base,
      Instrumentation instrumentation,
      AtomicLong allHeld,
      AtomicLong allCached) {
    this.netty = netty;
    this.base = base;
    this.instrumentation = instrumentation;
    this.allHeld = allHeld;
    this.allCached = allCached;
  }

  /** An allocator has been made, so its first buffer is near. */
  void prepare() {
    start.begin();
  }

  /** Fills the allocator's field for one kind of buffer, unless it is too early to say. */
  void serve(Object allocator, Class<?> rewritten, boolean direct) {
    if (!start.await()) {
      return;
    }
    try {
      Field field = rewritten.getDeclaredField(direct ? Netty.DIRECT_FIELD : Netty.HEAP_FIELD);
      field.setAccessible(true);
      Copy ebb = copy;
      Object maker =
          ebb == null || (direct && aligns(allocator, rewritten))
              ? allocator
              : ebb.account(allocator, direct);
      if (ebb != null && rewritten.getName().endsWith(Netty.POOLED)) {
        Pools.putOnEbb(
            allocator,
            netty.root(),
            direct,
            onEbb -> settle(field, allocator, onEbb ? maker : allocator));
      } else {
        settle(field, allocator, maker);
      }
    } catch (ReflectiveOperationException e) {
      // The allocator takes any failure as a no.
      throw new IllegalStateException(e);
    }
  }

  /** Many loops may ask at once, and the first answer stands. */
  private void settle(Field field, Object allocator, Object maker) {
    while (!settling.compareAndSet(false, true)) {
      // BlockHound would count even a spin hint as blocking.
    }
    try {
      if (field.get(allocator) == null) {
        field.set(allocator, maker);
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    } finally {
      settling.set(false);
    }
  }

  /** Returns whom a watched class shall tell. This Netty need not be on Ebb yet. */
  Object watcherOf(Class<?> watched, Netty asItSeesIt) {
    if (Netty.addedField(watched, Netty.ON_RELEASE_FIELD) != null) {
      if ("unpooled"
          .equalsIgnoreCase(System.getProperty(netty.root() + ".allocator.type", "").strip())) {
        prepare(); // Such a program may never make a pool, and still wants its leaks found.
      }
      return unpooled;
    }
    if (watched.getName().endsWith(Netty.ARENA)) {
      return (Runnable) this::reportBlindness;
    }
    try {
      return new QueueClass(watched, asItSeesIt, lagging, instrumentation);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private void reportBlindness() {
    if (copy != null && !blindnessReported.getAndSet(true)) {
      Log.line(
          "Ebb serves the pools of "
              + netty
              + ", so their arenas count no active allocations and show no leak. To fail a test run on a leak, set -Dio.ebb.failOnLeak=true");
    }
  }

  /** Ebb has one alignment for the whole process, so it can't promise a pool's own. */
  private boolean aligns(Object allocator, Class<?> rewritten) throws IllegalAccessException {
    Field field = Netty.addedField(rewritten, Netty.ALIGNMENT_FIELD);
    if (field == null) {
      return false;
    }
    field.setAccessible(true);
    int alignment = field.getInt(allocator);
    if (alignment > 1 && !alignmentReported.getAndSet(true)) {
      Log.line(
          "A pool of "
              + netty
              + " aligns to "
              + alignment
              + " bytes, so it keeps its direct memory");
    }
    return alignment > 1;
  }

  private @Nullable Copy startCopy() {
    try {
      Library.awaitWarm();
      Modules.openToAgent(instrumentation, base);
      Recognition.check(netty);
      Copy started = Copy.start(netty, base, instrumentation);
      // The JDK's own loaders are never closed.
      if (netty.loader() != null && netty.loader() != ClassLoader.getSystemClassLoader()) {
        Preloading.loadFrom(netty.loader(), netty.root());
      }
      addToPlatformFigure(started);
      started.watch(lagging, unpooled);
      TestEnds.INSTANCE.add(started);
      Preloading.loadAgent();
      HiddenCopyReleaser.keep(started, netty.root(), allHeld, allCached);
      Log.line("Ebb is on for " + netty + ": " + started.description());
      return started;
    } catch (ReflectiveOperationException | RuntimeException | Error e) {
      netty.reportLeftAlone(Log.reason(e));
      return null;
    }
  }

  private void addToPlatformFigure(Copy started) throws ReflectiveOperationException {
    Class<?> platform = netty.find(Netty.PLATFORM);
    // In a parent loader it would keep this one alive.
    if (platform == null || platform.getClassLoader() != netty.loader()) {
      return;
    }
    Field used = Netty.addedField(platform, Netty.USED_FIELD);
    if (used != null) {
      Modules.openToAgent(instrumentation, platform);
      used.setAccessible(true);
      used.set(null, started.usedDirectMemory());
    }
  }
}
