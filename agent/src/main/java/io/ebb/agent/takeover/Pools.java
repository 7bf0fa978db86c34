package io.ebb.agent.takeover;

import io.ebb.agent.rewrite.Netty;
import io.ebb.agent.rewrite.Reliance;
import io.ebb.agent.support.Log;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The pooled allocators that run on Ebb, so that they can go back to their own buffers when a class
 * that relies on those is loaded. That class's loader may lead to any Netty in the package that it
 * names, so all of them go back.
 *
 * <p>Any thread may call this, in the middle of loading a class too. So the lock is held for no
 * call to the application, its loaders or the log.
 */
public final class Pools {
  private static final List<Pool> ON_EBB = new ArrayList<>();
  private static final List<Reliance> RELIANCES = new ArrayList<>();
  private static final Set<String> REPORTED = new HashSet<>();

  private Pools() {}

  /** One kind of an allocator's buffers. It holds no {@code Field}, which would pin the loader. */
  private record Pool(WeakReference<Object> allocator, String root, boolean direct) {
    void setMaker(Object owner, Object maker) {
      Class<?> type = owner.getClass();
      while (!type.getName().equals(root + Netty.POOLED)) {
        type = type.getSuperclass();
      }
      try {
        Field field = type.getDeclaredField(direct ? Netty.DIRECT_FIELD : Netty.HEAP_FIELD);
        field.setAccessible(true);
        field.set(owner, maker);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  /** Has the account make the allocator's buffers of one kind, unless a class relies on Netty's. */
  static void putOnEbb(Object allocator, String root, boolean direct, Object account) {
    Pool pool = new Pool(new WeakReference<>(allocator), root, direct);
    Reliance reliance;
    synchronized (ON_EBB) {
      reliance = relianceOn(pool);
      pool.setMaker(allocator, reliance == null ? account : allocator);
      if (reliance == null) {
        ON_EBB.removeIf(other -> other.allocator.refersTo(null));
        ON_EBB.add(pool);
      }
    }
    if (reliance != null) {
      report(pool, reliance);
    }
  }

  /** From now on, the pools that this concerns make their own buffers. */
  public static void stepAsideFor(Reliance reliance) {
    List<Pool> concerned = new ArrayList<>();
    synchronized (ON_EBB) {
      // An application that is deployed again brings the same class again.
      if (RELIANCES.contains(reliance)) {
        return;
      }
      RELIANCES.add(reliance);
      for (Pool pool : ON_EBB) {
        Object allocator = pool.allocator.get();
        if (allocator != null && reliance.concerns(pool.root, pool.direct)) {
          pool.setMaker(allocator, allocator);
          concerned.add(pool);
        }
      }
    }
    for (Pool pool : concerned) {
      report(pool, reliance);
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
    synchronized (ON_EBB) {
      if (!REPORTED.add(what)) {
        return;
      }
    }
    Log.line(what + ": " + reliance.user() + " relies on Netty's own " + reliance.buffer());
  }
}
