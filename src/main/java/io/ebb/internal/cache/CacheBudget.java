package io.ebb.internal.cache;

import io.ebb.internal.small.SizeClasses;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps what the event loops' caches can pin to an eighth of the limit. Only its own thread can
 * flush such a cache, and that may be blocked, so a cache borrows for each place in its stacks
 * before it uses it, and repays when it is flushed.
 *
 * <p>Any thread may call this.
 */
public final class CacheBudget {
  private static final int PARTS_OF_THE_LIMIT = 8;

  private final long total;
  private final int pageSize;
  private final AtomicLong lentByAll;
  private final AtomicLong lent = new AtomicLong();
  private final AtomicInteger borrowers = new AtomicInteger();

  /**
   * Creates a budget.
   *
   * @param lentByAll counts for all the allocators that share the limit
   */
  public CacheBudget(long limit, int pageSize, AtomicLong lentByAll) {
    this.total = limit / PARTS_OF_THE_LIMIT;
    this.pageSize = pageSize;
    this.lentByAll = lentByAll;
  }

  /** The most that one cached slot of a class keeps resident: every page that it touches. */
  long priceOf(int sizeClass) {
    int size = SizeClasses.size(sizeClass);
    if (size % pageSize == 0 || pageSize % size == 0) {
      return Math.max(size, pageSize);
    }
    return (size / pageSize + 2L) * pageSize;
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
