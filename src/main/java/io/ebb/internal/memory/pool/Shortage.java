package io.ebb.internal.memory.pool;

import io.ebb.internal.os.Os;

/** What a pool needs from its allocator when direct memory runs short. Any thread may call it. */
public interface Shortage {
  /** Comes before a refusal, and may take long. Returns whether another try is worth while. */
  boolean freeWhatWasDropped();

  /** Counts a request that the limit has no room for, and words the refusal. */
  OutOfMemoryError refuse(int size, PoolStats pool);

  /** Words the failure of a request that the OS had no room for. */
  OutOfMemoryError explain(int size, Os.Refusal refusal);
}
