package io.ebb.internal.memory.space;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.os.Os;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All owners of one kind of chunk, and the <b>donors</b> among them, which have room to spare. One
 * that runs out asks a few donors, so the cost doesn't grow with the number of event loops.
 *
 * <p>Any thread may call this, with no lock held unless a method says so. Owners last as long as
 * their pool.
 */
public final class Owners<O extends ChunkOwner<O>> {
  private static final int DONORS_ASKED = 4;

  private final AtomicInteger numbers = new AtomicInteger();
  private final ShortLock lock = new ShortLock();
  private volatile List<O> all = List.of();

  // Guarded by the lock, which comes after any owner's.
  private final ArrayList<O> donors = new ArrayList<>(1);
  private int nextDonor;

  int nextNumber() {
    return numbers.getAndIncrement();
  }

  public O add(O owner) {
    lock.lock();
    try {
      List<O> more = new ArrayList<>(all);
      more.add(owner);
      donors.ensureCapacity(more.size()); // So that a release can always offer.
      all = more;
      return owner;
    } finally {
      lock.unlock();
    }
  }

  public List<O> all() {
    return all;
  }

  /** The caller holds the donor's lock. */
  void addDonor(O donor) {
    lock.lock();
    donors.add(donor);
    lock.unlock();
  }

  /**
   * Gives an owner a chunk that meets its need: a donor's, or else a new one. If there is none to
   * be had, any owner must part with one. False if the limit has no room.
   */
  public boolean adoptOrAdd(O needy, int need, Predicate<O> addNewChunk) {
    try {
      return adopt(needy, need) || addNewChunk.test(needy) || adoptFromAny(needy, need);
    } catch (Os.Refusal refusal) {
      if (adoptFromAny(needy, need)) {
        return true;
      }
      throw refusal;
    }
  }

  private boolean adopt(O needy, int need) {
    for (int asked = 0; asked < DONORS_ASKED; asked++) {
      O donor = donor(asked);
      if (donor == null) {
        return false;
      }
      if (move(donor, needy, need, false)) {
        return true;
      }
    }
    return false;
  }

  /** Stays with a donor for as long as the first question to it succeeds. */
  private @Nullable O donor(int asked) {
    lock.lock();
    try {
      if (asked >= donors.size()) {
        return null;
      }
      nextDonor = (nextDonor + Math.min(asked, 1)) % donors.size();
      return donors.get(nextDonor);
    } finally {
      lock.unlock();
    }
  }

  private boolean adoptFromAny(O needy, int need) {
    for (O other : all) {
      if (move(other, needy, need, true)) {
        return true;
      }
    }
    return false;
  }

  private boolean move(O donor, O needy, int need, boolean lastResort) {
    if (donor.number == needy.number) {
      return false;
    }
    ShortLock first = donor.number < needy.number ? donor.lock() : needy.lock();
    ShortLock second = donor.number < needy.number ? needy.lock() : donor.lock();
    first.lock();
    second.lock();
    try {
      boolean moved = (lastResort || donor.hasRoomToSpare()) && needy.takeChunkFrom(donor, need);
      if (donor.offered && !donor.hasRoomToSpare()) {
        donor.offered = false;
        lock.lock();
        donors.remove(donor);
        lock.unlock();
      }
      return moved;
    } finally {
      second.unlock();
      first.unlock();
    }
  }

  public boolean isLockedByCurrentThread() {
    return lock.isHeldByCurrentThread()
        || all.stream().anyMatch(owner -> owner.lock().isHeldByCurrentThread());
  }
}
