package io.ebb.internal.memory.space;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** Counts the bytes that can be resident, and never lets them pass a maximum. Thread-safe. */
public final class Limit {
  private final long max;
  private final AtomicLong held = new AtomicLong();

  /** The same for all that share the limit. */
  private final AtomicLong heldByAll;

  private final AtomicLong activated = new AtomicLong();
  private final AtomicLong givenBack = new AtomicLong();

  private final SharedLimit shared;

  /** The others that share the limit hold these weakly, so that they go with their allocator. */
  private final List<LongConsumer> ownReclaimers = new ArrayList<>();

  private volatile LongSupplier heldByNetty = () -> 0;

  public Limit(long max, SharedLimit shared) {
    this.max = max;
    this.shared = shared;
    this.heldByAll = shared.held();
  }

  public SharedLimit shared() {
    return shared;
  }

  /**
   * Counts Netty's own direct buffers too, for a limit that is Netty's.
   *
   * @param bytes is asked under locks, and must need no Java heap
   */
  public void shareWith(LongSupplier bytes) {
    heldByNetty = bytes;
  }

  /** Before any use, adds someone who can give back until the limit has so many bytes of room. */
  public void addReclaimer(LongConsumer reclaimer) {
    ownReclaimers.add(reclaimer);
    shared.reclaimers().removeIf(other -> other.refersTo(null));
    shared.reclaimers().add(new WeakReference<>(reclaimer));
  }

  /** Has this allocator give back, and then the others, until there is so much room. */
  public void reclaim(long room) {
    for (LongConsumer own : ownReclaimers) {
      if (room == Long.MAX_VALUE || room() < room) {
        own.accept(room);
      }
    }
    for (WeakReference<LongConsumer> reference : shared.reclaimers()) {
      LongConsumer other = reference.get();
      if (other != null && room() < room && !ownReclaimers.contains(other)) {
        other.accept(room);
      }
    }
  }

  /** Adds {@code bytes} if they fit. */
  public boolean tryCharge(long bytes) {
    long most = max - heldByNetty.getAsLong();
    long before;
    do {
      before = heldByAll.get();
      if (bytes > 0 && bytes > most - before) {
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

  /** Refunds pages that have gone back to the OS. */
  public void gaveBack(long bytes) {
    givenBack.addAndGet(bytes);
    refund(bytes);
  }

  public long givenBackBytes() {
    return givenBack.get();
  }

  void countActivated(long bytes) {
    activated.addAndGet(bytes);
  }

  /** All bytes so far that were put to use while they were absent, or known to be empty. */
  public long activatedBytes() {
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
    return max - heldByNetty.getAsLong() - heldByAll.get();
  }

  public long max() {
    return max;
  }
}
