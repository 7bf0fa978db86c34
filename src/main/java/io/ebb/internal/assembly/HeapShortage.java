package io.ebb.internal.assembly;

import io.ebb.internal.cache.CacheBudget;
import io.ebb.internal.os.ArrayOs;
import io.ebb.internal.os.Os;
import io.ebb.internal.pool.Pool;
import io.ebb.internal.pool.PoolStats;
import io.ebb.internal.pool.Shortage;
import io.ebb.internal.space.Limit;
import java.util.concurrent.atomic.AtomicLong;

/** Heap buffers have no limit of Ebb's, so only the Java heap can run short. */
final class HeapShortage implements Shortage {
  private HeapShortage() {}

  static Pool newPool() {
    Os arrays = new ArrayOs();
    return new Pool(
        arrays,
        new Limit(Long.MAX_VALUE, new AtomicLong()),
        new CacheBudget(Long.MAX_VALUE, arrays.pageSize(), new AtomicLong()),
        new HeapShortage());
  }

  @Override
  public void reclaimElsewhere(long room) {}

  @Override
  public OutOfMemoryError refuse(int size, PoolStats pool) {
    return new OutOfMemoryError("Ebb can't allocate " + size + " bytes of Java heap");
  }

  @Override
  public OutOfMemoryError explain(int size, OutOfMemoryError cause) {
    return cause;
  }
}
