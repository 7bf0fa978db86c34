package io.ebb.internal.agent;

import io.ebb.internal.memory.space.SharedLimit;
import io.ebb.internal.names.SharedNames;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** Finds the limit that the agent keeps for the shared allocators of all copies of Ebb. */
public final class ProcessLimit {
  private ProcessLimit() {}

  /** Returns the agent's limit, or a new one if there is no agent. */
  @SuppressWarnings("unchecked")
  public static SharedLimit find() {
    try {
      Class<?> parts =
          Class.forName(SharedNames.LIMIT_CLASS, true, ClassLoader.getSystemClassLoader());
      return new SharedLimit(
          (AtomicLong) parts.getField(SharedNames.LIMIT_HELD).get(null),
          (AtomicLong) parts.getField(SharedNames.LIMIT_CACHED).get(null),
          (List<WeakReference<LongConsumer>>)
              parts.getField(SharedNames.LIMIT_RECLAIMERS).get(null));
    } catch (ReflectiveOperationException | SecurityException noAgent) {
      return new SharedLimit();
    }
  }
}
