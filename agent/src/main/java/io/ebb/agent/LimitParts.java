package io.ebb.agent;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/**
 * The parts of the one limit for the whole process. Every copy of Ebb reads these fields by name
 * when it makes its shared allocator, an application's own copy too.
 */
public final class LimitParts {
  public static final AtomicLong HELD = new AtomicLong();
  public static final AtomicLong CACHED = new AtomicLong();
  public static final List<WeakReference<LongConsumer>> RECLAIMERS = new CopyOnWriteArrayList<>();

  private LimitParts() {}
}
