package io.ebb.internal.memory.space;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/**
 * What allocators share so that one limit covers them all. Each part is of a JDK type, so copies of
 * Ebb in different class loaders can share them. All must have the same maximum.
 *
 * @param held the direct memory that can be resident, in all of them
 * @param cached the part of that which their event loops' caches may pin
 * @param reclaimers each gives back until the limit has so many bytes of room; safe for any thread
 */
public record SharedLimit(
    AtomicLong held, AtomicLong cached, List<WeakReference<LongConsumer>> reclaimers) {
  /** A limit that nobody shares yet. */
  public SharedLimit() {
    this(new AtomicLong(), new AtomicLong(), new CopyOnWriteArrayList<>());
  }
}
