package io.ebb.internal.memory.cache;

import io.ebb.internal.memory.small.SizeClasses;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * Bounds what the caches can pin of one kind of memory. Only its own thread can flush a loop's
 * cache, and that may be blocked. So a cache borrows for each place in its stacks before it uses
 * it, and repays when it is flushed.
 *
 * <p>Any thread may call this.
 */
public final class CacheBudget {
  private static final int PARTS_OF_THE_LIMIT = 8;

  /** What an array's header and its slot object take. */
  private static final int ARRAY_OVERHEAD = 80;

  private final long total;
  private final long[] prices;
  private final AtomicLong lentByAll;
  private final AtomicLong lent = new AtomicLong();
  private final AtomicInteger borrowers = new AtomicInteger();

  private CacheBudget(long total, AtomicLong lentByAll, IntToLongFunction priceOfSize) {
    this.total = total;
    this.lentByAll = lentByAll;
    prices =
        IntStream.range(0, SizeClasses.COUNT)
            .map(SizeClasses::size)
            .mapToLong(priceOfSize)
            .toArray();
  }

  /**
   * An eighth of the limit. A cached slot keeps every page resident that it touches.
   *
   * @param lentByAll counts for all the allocators that share the limit
   */
  public static CacheBudget forSlots(long limit, int pageSize, AtomicLong lentByAll) {
    return new CacheBudget(
        limit / PARTS_OF_THE_LIMIT,
        lentByAll,
        size ->
            size % pageSize == 0 || pageSize % size == 0
                ? Math.max(size, pageSize)
                : (size / pageSize + 2L) * pageSize);
  }

  public static CacheBudget forArrays(long bytes) {
    return new CacheBudget(bytes, new AtomicLong(), size -> (long) size + ARRAY_OVERHEAD);
  }

  long priceOf(int sizeClass) {
    return prices[sizeClass];
  }

  /** The most that one cache should owe. The first leaves half for those that come later. */
  long share() {
    return total / Math.max(2, borrowers.get());
  }

  /**
   * Lends for up to {@code places}, and returns for how many.
   *
   * @param owed what the cache owes already
   * @param ceiling what it may owe afterwards
   */
  int lend(int places, long price, long owed, long ceiling) {
    long before;
    long granted;
    do {
      before = lentByAll.get();
      long available = Math.min(total - before, ceiling - owed);
      if (available < price) {
        return 0;
      }
      granted = Math.min(places, available / price);
    } while (!lentByAll.compareAndSet(before, before + granted * price));
    lent.addAndGet(granted * price);
    if (owed == 0) {
      borrowers.incrementAndGet();
    }
    return (int) granted;
  }

  void repay(long owed) {
    if (owed > 0) {
      borrowers.decrementAndGet();
      lent.addAndGet(-owed);
      lentByAll.addAndGet(-owed);
    }
  }

  /** What this allocator's caches owe, for whoever must repay it once this object is gone. */
  public AtomicLong lentCount() {
    return lent;
  }
}
