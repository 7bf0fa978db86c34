package io.ebb.internal.memory.space;

import io.ebb.internal.jvm.ShortLock;

/**
 * Keeps chunks under a lock of its own, and lets one of its {@link Owners} adopt those that it
 * isn't using.
 *
 * @param <O> the subclass
 */
public abstract class ChunkOwner<O extends ChunkOwner<O>> {
  /** Of two locks, the lower number's is taken first. */
  final int number;

  /** Whether it is among the donors. Guarded by the lock. */
  boolean offered;

  private final Owners<O> peers;
  private final ShortLock lock = ShortLock.padded();

  protected ChunkOwner(Owners<O> peers) {
    this.peers = peers;
    this.number = peers.nextNumber();
  }

  public final ShortLock lock() {
    return lock;
  }

  /** Whether so much lies idle here that others should use it up. The caller holds the lock. */
  protected abstract boolean hasRoomToSpare();

  /** Moves a chunk that meets a need here, live memory and all. The caller holds both locks. */
  protected abstract boolean takeChunkFrom(O donor, int need);

  /** Follows a free, under the lock. It needs no Java heap. */
  protected final void offerSpareRoom(O self) {
    if (!offered && hasRoomToSpare()) {
      offered = true;
      peers.addDonor(self);
    }
  }
}
