package io.ebb.agent.takeover;

import io.ebb.agent.rewrite.Netty;
import io.ebb.agent.rewrite.Reliance;
import io.ebb.agent.support.Log;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The pooled allocators that run on Ebb, so that they can go back to their own buffers when a class
 * that relies on those is loaded. That class's loader may lead to any Netty in the package that it
 * names, so all of them go back.
 *
 * <p>Any thread may call this, in the middle of loading a class too. Each side adds to its own list
 * before it reads the other, so one of them sees the other.
 */
public final class Pools {
  private static final Queue<Pool> ON_EBB = new ConcurrentLinkedQueue<>();
  private static final Queue<Reliance> RELIANCES = new ConcurrentLinkedQueue<>();
  private static final Set<String> REPORTED = new ConcurrentSkipListSet<>();

  private Pools() {}

  /** One kind of an allocator's buffers. It holds no {@code Field}, which would pin the loader. */
  private record Pool(WeakReference<Object> allocator, String root, boolean direct) {
    void stepAside(Object owner) {
      Class<?> type = owner.getClass();
      while (!type.getName().equals(root + Netty.POOLED)) {
        type = type.getSuperclass();
      }
      try {
        Field field = type.getDeclaredField(direct ? Netty.DIRECT_FIELD : Netty.HEAP_FIELD);
        field.setAccessible(true);
        field.set(owner, owner);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  /**
   * Has Ebb make the allocator's buffers of one kind, unless a class relies on Netty's.
   *
   * @param settle fills the allocator's field if it is empty, and is told whether with Ebb's
   *     account
   */
  static void putOnEbb(Object allocator, String root, boolean direct, Consumer<Boolean> settle) {
    Pool pool = new Pool(new WeakReference<>(allocator), root, direct);
    ON_EBB.removeIf(other -> other.allocator.refersTo(null));
    ON_EBB.add(pool);
    Reliance reliance = relianceOn(pool);
    settle.accept(reliance == null);
    if (reliance != null) {
      report(pool, reliance);
    }
  }

  /** From now on, the pools that this concerns make their own buffers. */
  public static void stepAsideFor(Reliance reliance) {
    // An application that is deployed again brings the same class again.
    if (!RELIANCES.contains(reliance)) {
      RELIANCES.add(reliance);
    }
    for (Pool pool : ON_EBB) {
      Object allocator = pool.allocator.get();
      if (allocator != null && reliance.concerns(pool.root, pool.direct)) {
        pool.stepAside(allocator);
        report(pool, reliance);
      }
    }
  }

  private static @Nullable Reliance relianceOn(Pool pool) {
    for (Reliance reliance : RELIANCES) {
      if (reliance.concerns(pool.root, pool.direct)) {
        return reliance;
      }
    }
    return null;
  }

  private static void report(Pool pool, Reliance reliance) {
    String what =
        "Ebb steps aside for the pooled "
            + (pool.direct ? "direct" : "heap")
            + " buffers of "
            + pool.root;
    if (!REPORTED.add(what)) {
      return;
    }
    Log.line(what + ": " + reliance.user() + " relies on Netty's own " + reliance.buffer());
  }
}
