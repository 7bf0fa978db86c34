package io.ebb.agent.takeover;

import io.ebb.agent.loading.Library;
import io.ebb.agent.loading.Preloading;
import io.ebb.agent.rewrite.Netty;
import io.ebb.agent.support.Log;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides once whether a Netty runs on Ebb, and then tells each of its allocators who makes its
 * buffers. Either all of them are offered to Ebb, or none is.
 *
 * <p>Any thread may call this, while it holds any lock. So every wait is bounded, and a request
 * that can't be answered yet is served by Netty, which then asks again.
 */
final class Takeover {
  /** Far longer than a start takes. Only a cycle with the application's own locks gets here. */
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(10);

  private final Netty netty;
  private final Class<?> base;
  private final Instrumentation instrumentation;
  private final AtomicLong allHeld;
  private final AtomicLong allCached;
  private final LaggingQueues lagging = new LaggingQueues();

  /** Whom each new unpooled direct buffer is passed to: nobody, until Ebb has started. */
  private final AtomicReference<Function<Object, @Nullable Object>> unpooled =
      new AtomicReference<>(buffer -> null);

  /** 0 until the first allocator asks. */
  private final AtomicLong deadline = new AtomicLong();

  private final ReentrantLock starting = new ReentrantLock();

  private volatile boolean decided;

  /** Null if this Netty is left alone. Written before {@link #decided}. */
  private @Nullable Copy copy;

  /** Guarded by this object's monitor. */
  private boolean alignmentReported;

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

  /** Fills the allocator's field for one kind of buffer, unless it is too early to say. */
  void serve(Object allocator, Class<?> rewritten, boolean direct) {
    if (!decided && !decide()) {
      return;
    }
    try {
      Field maker = rewritten.getDeclaredField(direct ? Netty.DIRECT_FIELD : Netty.HEAP_FIELD);
      maker.setAccessible(true);
      synchronized (this) {
        if (maker.get(allocator) == null) {
          Copy ebb = copy;
          if (ebb == null || (direct && aligns(allocator, rewritten))) {
            maker.set(allocator, allocator);
          } else if (rewritten.getName().endsWith(Netty.POOLED)) {
            Pools.putOnEbb(allocator, netty.root(), direct, ebb.account(allocator, direct));
          } else {
            maker.set(allocator, ebb.account(allocator, direct));
          }
        }
      }
    } catch (ReflectiveOperationException e) {
      // The allocator takes any failure as a no.
      throw new IllegalStateException(e);
    }
  }

  /** Returns whom a watched class shall tell. This Netty need not be on Ebb yet. */
  Object watcherOf(Class<?> watched, Netty asItSeesIt) {
    if (Netty.addedField(watched, Netty.ON_RELEASE_FIELD) != null) {
      return unpooled;
    }
    try {
      return new QueueClass(watched, asItSeesIt, lagging, instrumentation);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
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
    if (alignment > 1 && !alignmentReported) {
      alignmentReported = true;
      Log.line(
          "A pool of "
              + netty
              + " aligns to "
              + alignment
              + " bytes, so it keeps its direct memory");
    }
    return alignment > 1;
  }

  private boolean decide() {
    if (starting.isHeldByCurrentThread()) {
      return false; // The start has logged something, and the log goes through this Netty.
    }
    boolean interrupted = Thread.interrupted();
    try {
      if (awaitTurn()) {
        try {
          if (!decided) {
            copy = start();
            decided = true;
          }
        } finally {
          starting.unlock();
        }
      }
    } catch (InterruptedException e) {
      interrupted = true;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    return decided;
  }

  /** Returns whether the warm-up has ended and this thread has taken the lock, in time. */
  private boolean awaitTurn() throws InterruptedException {
    deadline.compareAndSet(0, System.nanoTime() + PATIENCE);
    long end = deadline.get();
    if (!isBlockHoundInstalled()) {
      return Library.awaitWarm(end - System.nanoTime())
          && starting.tryLock(end - System.nanoTime(), TimeUnit.NANOSECONDS);
    }
    // BlockHound fails an event loop that parks, yields or gives a spin hint.
    do {
      if (Library.awaitWarm(0) && starting.tryLock()) {
        return true;
      }
    } while (end - System.nanoTime() > 0);
    return false;
  }

  private static boolean isBlockHoundInstalled() {
    try {
      // Installing it gives this class to the boot loader.
      Class.forName("reactor.blockhound.BlockHoundRuntime", false, null);
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private @Nullable Copy start() {
    try {
      Modules.openToAgent(instrumentation, base);
      Recognition.check(netty);
      Copy started = Copy.start(netty, base, instrumentation);
      // The JDK's own loaders are never closed.
      if (netty.loader() != null && netty.loader() != ClassLoader.getSystemClassLoader()) {
        Preloading.loadFrom(netty.loader(), netty.root());
      }
      addToPlatformFigure(started);
      started.watch(lagging, unpooled);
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
