package io.ebb.agent.takeover;

import io.ebb.agent.rewrite.Netty;
import io.ebb.agent.support.Privileged;
import java.lang.instrument.Instrumentation;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Where a rewritten allocator asks who shall make its direct buffers, or its heap buffers. Each
 * asks at its first request of each kind, on any thread, and finds {@link #INSTANCE} by reflection.
 * Its constructor calls with no kind, to have Ebb start.
 */
public final class Hook implements BiConsumer<Object, @Nullable Boolean> {
  public static final Hook INSTANCE = new Hook();

  private static volatile @Nullable ClassValue<Takeover> takeovers;

  private Hook() {}

  /** Call it before any class is rewritten. The counts are those that all copies of Ebb share. */
  public static void init(Instrumentation instrumentation, AtomicLong held, AtomicLong cached) {
    // A ClassValue lives in its class, so it keeps no loader alive. A weak map's value would.
    takeovers =
        new ClassValue<>() {
          @Override
          protected Takeover computeValue(Class<?> base) {
            String name = base.getName();
            String root = name.substring(0, name.length() - Netty.BASE.length());
            return new Takeover(
                new Netty(base.getClassLoader(), root), base, instrumentation, held, cached);
          }
        };
  }

  @Override
  public void accept(Object allocator, @Nullable Boolean direct) {
    Privileged.run(() -> serve(allocator, direct));
  }

  static Takeover takeoverOf(Class<?> base) {
    ClassValue<Takeover> all = takeovers;
    if (all == null) {
      throw new IllegalStateException("The agent has not been started");
    }
    return all.get(base);
  }

  private static void serve(Object allocator, @Nullable Boolean direct) {
    // The rewritten class is the one directly below Netty's base class.
    Class<?> rewritten = allocator.getClass();
    while (!rewritten.getSuperclass().getName().endsWith(Netty.BASE)) {
      rewritten = rewritten.getSuperclass();
    }
    Takeover takeover = takeoverOf(rewritten.getSuperclass());
    if (direct == null) {
      takeover.prepare();
    } else {
      takeover.serve(allocator, rewritten, direct);
    }
  }
}
