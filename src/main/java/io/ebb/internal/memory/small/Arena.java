package io.ebb.internal.memory.small;

import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.memory.bitmap.ChunkSlots;
import io.ebb.internal.memory.large.BlockList;
import io.ebb.internal.memory.space.ChunkOwner;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.memory.space.Invariants;
import io.ebb.internal.memory.space.Sweepable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bitmap chunks and runs behind a cache.
 *
 * <p>Any thread may call this. One lock guards everything but the inbox. The cache takes it once a
 * batch, and the releaser once a chunk.
 */
public final class Arena extends ChunkOwner<Arena> implements Sweepable<ArenaChunk> {
  /** Each cold run costs several cache misses, and one call pays for the whole batch. */
  private static final int RUNS_PER_BATCH = 4;

  /** What a refill answers if it has no failure to tell of. */
  private static final long REFILLED = Long.MAX_VALUE;

  /** A steady load frees less than this before it allocates again, and keeps its chunks. */
  private static final long LEAST_TO_SPARE = 2 << 20;

  private static final OutOfLine<Arena, Run> PLACE =
      new OutOfLine<>((arena, run, x, y) -> arena.place(run));
  private static final OutOfLine<Arena, Run> DISSOLVE =
      new OutOfLine<>((arena, run, x, y) -> arena.dissolve(run));

  final Inbox inbox = new Inbox();

  private final Arenas arenas;
  private final BlockList blocks;

  /** With the default capacity, the list would ignore a request to make room for its first ten. */
  private final ArrayList<ArenaChunk> chunks = new ArrayList<>(1);

  /** Every chunk that isn't withdrawn. */
  private final ChunkSlots<ArenaChunk> bySpace = new ChunkSlots<>();

  private final RunLists runs = new RunLists();

  /** One empty chunk stays until the next sweep, or a lone run would fetch one each time. */
  private @Nullable ArenaChunk spare;

  /** The bytes of the slots that are handed out. */
  private long usedBytes;

  /** About how much was freed here, and has since been neither used again nor given away. */
  private long idleBytes;

  Arena(Arenas arenas, BlockList blocks) {
    super(arenas.owners());
    this.arenas = arenas;
    this.blocks = blocks;
  }

  /** Where its owner's large buffers come from while the shared list is busy. */
  public BlockList blocks() {
    return blocks;
  }

  /**
   * Adds up to {@code count} slots of a class to a receiver. If that gets none, this answers {@link
   * Handle#OVER_LIMIT} or {@link Handle#NEEDS_CHUNK}.
   */
  public long refill(SlotReceiver receiver, int sizeClass, int count) {
    inbox.drain(arenas, receiver);
    if (receiver.hasSlot(sizeClass)) {
      return REFILLED;
    }

    lock().lock();
    try {
      // Only the first slot is worth a new run.
      if (!ensureRun(sizeClass)) {
        return Handle.NEEDS_CHUNK;
      }
      int missing = count;
      Run run = runs.first(sizeClass);
      for (int runsLeft = RUNS_PER_BATCH; missing > 0 && runsLeft > 0 && run != null; ) {
        int taken = run.moveTo(receiver, missing);
        runsLeft -= run.isFull() ? 1 : 0;
        handedOut(run, taken);
        missing = taken == 0 ? 0 : missing - taken;
        run = runs.first(sizeClass);
      }
      return receiver.hasSlot(sizeClass) ? REFILLED : addLastSlot(receiver, sizeClass);
    } finally {
      lock().unlock();
    }
  }

  /** At the limit, there may still be room for one. */
  private long addLastSlot(SlotReceiver receiver, int sizeClass) {
    if (!ensureRun(sizeClass)) {
      return Handle.NEEDS_CHUNK;
    }
    for (Run run = runs.first(sizeClass); run != null; ) {
      Run next = run.next;
      long slot = run.takeAny();
      handedOut(run, Handle.isReal(slot) ? 1 : 0);
      if (Handle.isReal(slot)) {
        receiver.addStretch(slot, 0, 1);
        return REFILLED;
      }
      run = next;
    }
    return Handle.OVER_LIMIT;
  }

  /** Sees to it that a run is listed, which the caller has to settle. False if there is no room. */
  private boolean ensureRun(int sizeClass) {
    return runs.first(sizeClass) != null
        || PLACE.call(this, new Run(sizeClass, arenas.runSize(sizeClass))) != Handle.NEEDS_CHUNK;
  }

  private long place(Run run) {
    ArenaChunk chunk = chunkFor(run.size());
    if (chunk == null) {
      return Handle.NEEDS_CHUNK;
    }
    chunk.place(run, arenas.pageUnits());
    bySpace.update(chunk);
    runs.update(run);
    return run.firstSlot();
  }

  private @Nullable ArenaChunk chunkFor(int runSize) {
    return bySpace.find(runSize / ArenaChunk.UNIT, arenas.pageUnits());
  }

  private void handedOut(Run run, int slots) {
    long bytes = (long) slots * run.slotSize();
    usedBytes += bytes;
    idleBytes = Math.max(0, idleBytes - bytes);
    settle(run);
  }

  /**
   * Frees the first of these slots, and those after it for as long as they are this arena's too.
   * The caller holds the lock. Returns where it stopped.
   */
  int freeOwnSlots(long[] slots, int from, int to) {
    int next = from;
    while (next < to) {
      ArenaChunk chunk = arenas.chunkOf(slots[next]);
      if (!owns(chunk)) {
        break;
      }
      Run run = chunk.runOf(slots[next]);
      do {
        run.free(slots[next++]);
        usedBytes -= run.slotSize();
        idleBytes += run.slotSize();
      } while (next < to && run.contains(slots[next]));
      chunk.setNeedsSweep(true);
      settle(run);
    }
    offerSpareRoom(this);
    return next;
  }

  private void settle(Run run) {
    if (run.isEmpty()) {
      DISSOLVE.call(this, run);
    } else {
      runs.update(run);
    }
  }

  private long dissolve(Run run) {
    ArenaChunk chunk = arenas.chunkOf(run.firstSlot());
    runs.remove(run);
    chunk.dissolve(run);
    if (!chunk.withdrawn) {
      bySpace.update(chunk);
    }
    if (chunk.isEmpty() && chunk != spare) {
      ArenaChunk older = spare;
      spare = chunk;
      returnIfEmpty(older);
    }
    return 0;
  }

  /** Takes all the Java heap that {@link #enter} needs. The caller holds the lock. */
  void prepareFor(int chunkSize) {
    chunks.ensureCapacity(chunks.size() + 1);
    bySpace.prepareFor(chunkSize / ArenaChunk.UNIT);
  }

  void enter(ArenaChunk chunk) {
    chunk.position = chunks.size();
    chunks.add(chunk);
    chunk.arena = this;
    usedBytes += chunk.usedBytes();
    circulate(chunk, true);
  }

  private void remove(ArenaChunk chunk) {
    circulate(chunk, false);
    ArenaChunk last = chunks.remove(chunks.size() - 1);
    if (last != chunk) {
      last.position = chunk.position;
      chunks.set(last.position, last);
    }
    usedBytes -= chunk.usedBytes();
    idleBytes -= idleBytes / (chunks.size() + 1); // In shares, so that it lasts to the last chunk.
    spare = spare == chunk ? null : spare;
  }

  /** Lets the chunk's free areas and slots be handed out from here, or ends that. */
  private void circulate(ArenaChunk chunk, boolean circulates) {
    for (Run run = chunk.nextRun(null); run != null; run = chunk.nextRun(run)) {
      run.withdrawn = !circulates;
      runs.update(run);
    }
    if (circulates) {
      bySpace.add(chunk);
    } else {
      bySpace.remove(chunk);
    }
  }

  private void returnIfEmpty(@Nullable ArenaChunk chunk) {
    if (chunk != null && chunk.isEmpty() && !chunk.withdrawn) {
      remove(chunk);
      chunk.arena = null;
      arenas.putBack(chunk);
    }
  }

  @Override
  protected boolean hasRoomToSpare() {
    return idleBytes > Math.max(LEAST_TO_SPARE, usedBytes / 2);
  }

  /** A run that survivors keep alive serves only its own class, so such a run comes first. */
  @Override
  protected boolean takeChunkFrom(Arena donor, int sizeClass) {
    Run run = donor.runs.first(sizeClass);
    ArenaChunk chunk =
        run != null ? arenas.chunkOf(run.firstSlot()) : donor.chunkFor(arenas.runSize(sizeClass));
    if (chunk != null) {
      prepareFor(chunk.size());
      donor.remove(chunk);
      enter(chunk);
    }
    return chunk != null;
  }

  @Override
  public List<ArenaChunk> pieces() {
    for (int position = chunks.size() - 1; position >= 0; position--) {
      returnIfEmpty(chunks.get(position));
    }
    return List.copyOf(chunks);
  }

  @Override
  public boolean owns(ArenaChunk chunk) {
    return chunk.arena == this;
  }

  @Override
  public void setWithdrawn(ArenaChunk chunk, boolean withdrawn) {
    chunk.withdrawn = withdrawn;
    circulate(chunk, !withdrawn);
    returnIfEmpty(chunk);
  }

  /** Counts what is in use. It locks once a chunk, so the owner never waits for long. */
  public Census census() {
    inbox.drain(arenas, null);
    Census census = new Census();
    for (int position = 0; ; position++) {
      lock().lock();
      try {
        if (position >= chunks.size()) {
          return census;
        }
        census.add(chunks.get(position));
      } finally {
        lock().unlock();
      }
    }
  }

  public void validate() {
    lock().lock();
    try {
      long counted = 0;
      for (ArenaChunk chunk : chunks) {
        Invariants.check(owns(chunk), "a bitmap chunk doesn't know its arena");
        chunk.validate();
        chunk.validateRuns();
        counted += chunk.usedBytes();
      }
      Invariants.check(counted == usedBytes, "an arena miscounts its slots");
    } finally {
      lock().unlock();
    }
  }
}
