package io.ebb.internal.small;

import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.large.BlockList;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Mappings;
import io.ebb.internal.space.Sweepable;
import java.util.Arrays;
import java.util.List;
import org.jctools.queues.atomic.MpscAtomicArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * The runs behind one cache.
 *
 * <p>Any thread may call this. One lock guards everything. The cache takes it once a batch, and the
 * releaser once a chunk. In place of a slot, a method may answer {@link Handle#OVER_LIMIT} or
 * {@link Handle#NEEDS_MAPPING}.
 */
public final class Arena implements Sweepable<ArenaChunk> {
  /** Each cold run costs several cache misses, and one call pays for the whole batch. */
  private static final int RUNS_PER_BATCH = 4;

  /** What a refill answers if it has no failure to tell of. */
  private static final long REFILLED = Long.MAX_VALUE;

  private static final int INBOX_BATCHES = 64;
  private static final OutOfLine<Arena, Run> PLACE =
      new OutOfLine<>((arena, run, x, y) -> arena.place(run));
  private static final OutOfLine<Arena, Run> DISSOLVE =
      new OutOfLine<>(
          (arena, run, x, y) -> {
            arena.dissolve(run);
            return 0;
          });

  final int number;

  /** Whose arena this is, for the dump. Written under the lock of {@link Arenas}. */
  volatile @Nullable String owner;

  private final ShortLock lock = new ShortLock();
  private final ChunkSupply supply;
  private final BlockList blocks;
  private final boolean paged;
  private final int[] runSizes;
  private final ArenaChunks chunks;
  private final RunLists runs = new RunLists();

  /**
   * Slots that other threads freed. The queue's release store publishes a batch, and with it the
   * last writes to those slots. Whoever holds the lock is the single consumer. Its polls are
   * relaxed: a strict one would spin, with the lock held, on a sender that lost its CPU.
   */
  private final MpscAtomicArrayQueue<long[]> inbox = new MpscAtomicArrayQueue<>(INBOX_BATCHES);

  Arena(int number, Mappings mappings, ChunkSupply supply, int[] runSizes, BlockList blocks) {
    this.blocks = blocks;
    this.number = number;
    this.supply = supply;
    this.paged = mappings.isPaged();
    this.runSizes = runSizes;
    this.chunks = new ArenaChunks(number, supply, mappings.pageSize());
  }

  /** Where the large buffers of its owner come from. The list has a lock of its own. */
  public BlockList blocks() {
    return blocks;
  }

  public @Nullable String owner() {
    return owner;
  }

  /** Whether a slot came from here. */
  public boolean isHomeOf(long handle) {
    return supply.chunkOf(handle).arena == number;
  }

  /** Adds up to {@code count} slots of a class to a receiver. If it gets none, this says why. */
  public long refill(SlotReceiver receiver, int sizeClass, int count) {
    lock.lock();
    try {
      refillFromInbox(receiver);
      int missing = receiver.hasSlot(sizeClass) ? 0 : count;
      // Only the first slot is worth a new run.
      if (missing > 0 && !ensureRun(sizeClass)) {
        return Handle.NEEDS_MAPPING;
      }
      Run run = runs.first(sizeClass);
      for (int runsLeft = RUNS_PER_BATCH; missing > 0 && runsLeft > 0 && run != null; ) {
        int taken = run.moveTo(receiver, missing);
        runsLeft -= run.isFull() ? 1 : 0;
        settle(run);
        missing = taken == 0 ? 0 : missing - taken;
        run = runs.first(sizeClass);
      }
      return receiver.hasSlot(sizeClass) ? REFILLED : addLastSlot(receiver, sizeClass);
    } finally {
      lock.unlock();
    }
  }

  /** Slots that came home skip their runs if the receiver has room. */
  private void refillFromInbox(SlotReceiver receiver) {
    for (long[] batch = inbox.relaxedPoll(); batch != null; batch = inbox.relaxedPoll()) {
      for (int i = 0; i < batch.length; i++) {
        if (!receiver.offer(batch[i])) {
          freeInRuns(batch, i, i + 1);
        }
      }
    }
  }

  /** At the limit, there may still be room for one. */
  private long addLastSlot(SlotReceiver receiver, int sizeClass) {
    long slot = anySlot(sizeClass);
    if (Handle.isReal(slot)) {
      receiver.addStretch(slot, 0, 1);
    }
    return slot;
  }

  /** One slot, for a thread with no cache. */
  public long takeSlot(int sizeClass) {
    lock.lock();
    try {
      return anySlot(sizeClass);
    } finally {
      lock.unlock();
    }
  }

  private long anySlot(int sizeClass) {
    if (!ensureRun(sizeClass)) {
      return Handle.NEEDS_MAPPING;
    }
    long slot = Handle.OVER_LIMIT;
    Run run = runs.first(sizeClass);
    while (slot == Handle.OVER_LIMIT && run != null) {
      Run next = run.next;
      slot = run.takeAny();
      settle(run);
      run = next;
    }
    return slot;
  }

  /** Sees to it that a run is listed, which the caller has to settle. False if none is mapped. */
  private boolean ensureRun(int sizeClass) {
    return runs.first(sizeClass) != null
        || PLACE.call(this, new Run(sizeClass, runSizes[sizeClass])) != Handle.NEEDS_MAPPING;
  }

  private long place(Run run) {
    long area = chunks.reserve(run.size());
    if (area != Handle.NEEDS_MAPPING) {
      ArenaChunk chunk = supply.chunkOf(area);
      run.attach(chunk.mapping(), Handle.offset(area));
      chunk.setRun(run.offset(), run);
      runs.update(run);
    }
    return area;
  }

  public void freeSlots(long[] slots, int from, int to) {
    lock.lock();
    try {
      freeInRuns(slots, from, to);
    } finally {
      lock.unlock();
    }
  }

  public void freeSlot(long slot) {
    lock.lock();
    try {
      ArenaChunk chunk = supply.chunkOf(slot);
      Run run = chunk.runOf(slot);
      run.free(slot);
      afterFree(chunk, run);
    } finally {
      lock.unlock();
    }
  }

  /** Takes slots back from another thread, without the lock while the inbox has room. */
  void sendHome(long[] slots, int from, int to) {
    boolean queued;
    try {
      queued = inbox.offer(Arrays.copyOfRange(slots, from, to));
    } catch (OutOfMemoryError e) {
      queued = false; // A release must not fail, and the way under the lock needs no Java heap.
    }
    if (!queued) {
      freeSlots(slots, from, to);
    }
  }

  private void freeInRuns(long[] slots, int from, int to) {
    int next = from;
    while (next < to) {
      long first = slots[next];
      ArenaChunk chunk = supply.chunkOf(first);
      Run run = chunk.runOf(first);
      do {
        run.free(slots[next++]);
      } while (next < to && Handle.inSameRun(slots[next], first));
      afterFree(chunk, run);
    }
  }

  private void afterFree(ArenaChunk chunk, Run run) {
    chunk.setNeedsSweep(true);
    settle(run);
  }

  private void settle(Run run) {
    if (run.isEmpty()) {
      DISSOLVE.call(this, run);
    } else {
      runs.update(run);
    }
  }

  private void dissolve(Run run) {
    ArenaChunk chunk = supply.chunkOf(run.firstSlot());
    runs.remove(run);
    chunk.setRun(run.offset(), null);
    chunks.free(chunk, run.offset());
  }

  @Override
  public ShortLock lock() {
    return lock;
  }

  /** Also takes in what came home and returns the spare chunk, so that the owner needn't wake. */
  @Override
  public List<ArenaChunk> pieces() {
    drainInbox();
    chunks.returnSpare();
    return paged ? List.copyOf(chunks.all()) : List.of();
  }

  private void drainInbox() {
    // Bounded, so that busy senders can't keep the lock from the owner.
    for (int i = 0; i < INBOX_BATCHES; i++) {
      long[] batch = inbox.relaxedPoll();
      if (batch == null) {
        return;
      }
      freeInRuns(batch, 0, batch.length);
    }
  }

  @Override
  public void setWithdrawn(ArenaChunk chunk, boolean withdrawn) {
    for (Run run = chunk.nextRun(null); run != null; run = chunk.nextRun(run)) {
      run.withdrawn = withdrawn;
      runs.update(run);
    }
    chunks.setWithdrawn(chunk, withdrawn);
  }

  boolean isEmpty() {
    lock.lock();
    try {
      return chunks.all().isEmpty();
    } finally {
      lock.unlock();
    }
  }

  /** Counts what is in use. It locks once a chunk, so the owner never waits for long. */
  public Census census() {
    List<ArenaChunk> all;
    lock.lock();
    try {
      drainInbox();
      all = List.copyOf(chunks.all());
    } finally {
      lock.unlock();
    }
    Census census = new Census();
    for (ArenaChunk chunk : all) {
      lock.lock();
      try {
        if (chunk.position >= 0) {
          census.add(chunk);
        }
      } finally {
        lock.unlock();
      }
    }
    return census;
  }

  public void validate() {
    lock.lock();
    try {
      for (ArenaChunk chunk : chunks.all()) {
        chunk.validate();
        chunk.validateRuns();
      }
    } finally {
      lock.unlock();
    }
  }
}
