package io.ebb.internal.space;

import java.util.concurrent.atomic.AtomicLong;

/** Counts the bytes that can be resident, and never lets them pass a maximum. Thread-safe. */
public final class Limit {
  private final long max;
  private final AtomicLong held = new AtomicLong();

  /** The same for all that share the limit. */
  private final AtomicLong heldByAll;

  private final AtomicLong activated = new AtomicLong();

  public Limit(long max, AtomicLong heldByAll) {
    this.max = max;
    this.heldByAll = heldByAll;
  }

  /** Adds {@code bytes} if they fit. */
  public boolean tryCharge(long bytes) {
    long before;
    do {
      before = heldByAll.get();
      if (bytes > max - before) {
        return false;
      }
    } while (!heldByAll.compareAndSet(before, before + bytes));
    held.addAndGet(bytes);
    return true;
  }

  /** Call it only once the pages are gone, so that the count is never below what is resident. */
  public void refund(long bytes) {
    held.addAndGet(-bytes);
    heldByAll.addAndGet(-bytes);
  }

  void countActivated(long bytes) {
    activated.addAndGet(bytes);
  }

  long activatedBytes() {
    return activated.get();
  }

  public long held() {
    return held.get();
  }

  /** The count behind {@link #held()}, for whoever must refund it once this object is gone. */
  public AtomicLong heldCount() {
    return held;
  }

  /** The bytes that can still be charged, by this allocator or another that shares the limit. */
  public long room() {
    return max - heldByAll.get();
  }

  public long max() {
    return max;
  }
}
