package io.ebb.internal.pool;

/** What a pool needs from its allocator when memory runs short. Any thread may call it. */
public interface Shortage {
  /** Has the others that count against the limit give back, until it has this much room. */
  void reclaimElsewhere(long room);

  /** Counts a request that the limit has no room for, and words the refusal. */
  OutOfMemoryError refuse(int size, PoolStats pool);

  /** Words the failure of a request that the OS or the Java heap had no room for. */
  OutOfMemoryError explain(int size, OutOfMemoryError cause);
}
