package io.ebb.internal.heap;

import io.ebb.internal.release.Sweep;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jctools.queues.atomic.MpscAtomicArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * The runs and areas behind one cache.
 *
 * <p>Everything is guarded by this object's monitor, which the cache takes once a batch. The
 * releaser takes it once a chunk, and never holds it over a system call.
 */
final class Heap {
  /** Each cold run costs several cache misses, and one call pays for the whole batch. */
  static final int RUNS_PER_BATCH = 4;

  private static final int INBOX_BATCHES = 64;

  private static final OutOfLine<Heap, Run> PLACE =
      new OutOfLine<>((heap, run, x, y) -> heap.place(run));
  private static final OutOfLine<Heap, Run> DISSOLVE =
      new OutOfLine<>((heap, run, x, y) -> heap.dissolve(run));

  private final Mappings mappings;
  private final int[] runSizes;
  private final HeapChunks chunks;
  private final RunLists runs = new RunLists();

  /**
   * Slots that other threads freed. The queue's release store publishes a batch, and with it the
   * last writes to those slots. Whoever holds the monitor is the single consumer. Its polls are
   * relaxed: a strict one would spin, with the monitor held, on a sender that lost its CPU.
   */
  private final MpscAtomicArrayQueue<long[]> inbox = new MpscAtomicArrayQueue<>(INBOX_BATCHES);

  /** Whose heap this is, for the dump. Written under the lock of {@link Heaps}. */
  volatile @Nullable String owner;

  Heap(Mappings mappings, BuddyChunks blocks, int[] runSizes) {
    this.mappings = mappings;
    this.runSizes = runSizes;
    this.chunks = new HeapChunks(this, mappings, blocks);
  }

  static int[] runSizes(int pageSize) {
    return IntStream.range(0, SizeClasses.COUNT).map(c -> Run.sizeFor(c, pageSize)).toArray();
  }

  /** Stocks a cache that the caller owns with up to {@code count} slots of a class. */
  synchronized void refill(SlotCache cache, int sizeClass, int count) {
    // Slots that came home skip their runs if the cache has room.
    for (long[] batch = inbox.relaxedPoll(); batch != null; batch = inbox.relaxedPoll()) {
      for (long handle : batch) {
        if (!cache.offer(handle)) {
          freeSlot(handle);
        }
      }
    }
    int missing = cache.count(sizeClass) > 0 ? 0 : count;
    for (int runsLeft = RUNS_PER_BATCH; missing > 0 && runsLeft > 0; ) {
      // Only the first slot is worth a new run.
      Run run = missing == count ? firstOrNewRun(sizeClass) : runs.first(sizeClass);
      int taken = run == null ? 0 : run.moveTo(cache, missing);
      if (run != null) {
        runsLeft -= run.isFull() ? 1 : 0;
        settle(run);
      }
      missing = taken == 0 ? 0 : missing - taken;
    }
    // At the limit, there may still be room for one.
    long last = cache.count(sizeClass) > 0 ? Handle.NONE : takeSlot(sizeClass);
    if (last != Handle.NONE) {
      cache.offer(last);
    }
  }

  /** One slot, or {@link Handle#NONE} if the limit has no room. */
  synchronized long takeSlot(int sizeClass) {
    long handle = Handle.NONE;
    Run run = firstOrNewRun(sizeClass);
    while (handle == Handle.NONE && run != null) {
      Run next = run.next;
      handle = run.takeAny();
      settle(run);
      run = next;
    }
    return handle;
  }

  /** A run with a free slot, which the caller has to settle. Null if the limit has no room. */
  private @Nullable Run firstOrNewRun(int sizeClass) {
    Run run = runs.first(sizeClass);
    if (run == null) {
      run = new Run(sizeClass, runSizes[sizeClass]);
      PLACE.call(this, run);
    }
    return run.isAttached() ? run : null;
  }

  private void place(Run run) {
    long area = chunks.reserve(run.size(), mappings.pageSize());
    if (area != Handle.NONE) {
      run.attach(mappings.chunkOf(area).heapChunkOf(area), Handle.offset(area));
    }
  }

  synchronized void freeSlots(long[] handles, int from, int to) {
    int next = from;
    while (next < to) {
      long first = handles[next];
      Run run = mappings.chunkOf(first).runOf(first);
      do {
        run.free(handles[next++]);
      } while (next < to && Handle.inSameRun(handles[next], first));
      afterFree(run);
    }
  }

  synchronized void freeOneSlot(long handle) {
    freeSlot(handle);
  }

  /** Takes slots back from another thread, without the lock while the inbox has room. */
  void sendHome(long[] handles, int from, int to) {
    boolean queued;
    try {
      queued = inbox.offer(Arrays.copyOfRange(handles, from, to));
    } catch (OutOfMemoryError e) {
      queued = false; // A release must not fail, and the way under the lock needs no Java heap.
    }
    if (!queued) {
      freeSlots(handles, from, to);
    }
  }

  private void freeSlot(long handle) {
    Run run = mappings.chunkOf(handle).runOf(handle);
    run.free(handle);
    afterFree(run);
  }

  private void afterFree(Run run) {
    run.chunk().needsSweep = true;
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
    runs.remove(run);
    run.chunk().parent().setRun(run.offset(), null);
    chunks.free(run.chunk(), run.offset());
  }

  /** An area for one buffer, or {@link Handle#NONE} if the limit has no room. */
  synchronized long allocateArea(int size) {
    long handle = chunks.reserve(size, HeapChunk.UNIT);
    int length = HeapChunk.unitsFor(size) * HeapChunk.UNIT;
    if (handle != Handle.NONE && !mappings.chunkOf(handle).use(Handle.offset(handle), length)) {
      freeArea(handle);
      return Handle.NONE;
    }
    return handle;
  }

  synchronized void freeArea(long handle) {
    chunks.free(mappings.chunkOf(handle).heapChunkOf(handle), Handle.offset(handle));
  }

  synchronized boolean resizeArea(long handle, int newSize) {
    HeapChunk chunk = mappings.chunkOf(handle).heapChunkOf(handle);
    return chunks.resize(chunk, Handle.offset(handle), newSize);
  }

  /** Gives back the pages that are due, with no help from the owner. One sweep runs at a time. */
  void sweep(Sweep sweep) {
    for (HeapChunk chunk : drainAndListChunks()) {
      if (withdrawIfDue(chunk, sweep)) {
        try {
          sweep.giveBack(chunk.parent().region());
        } finally {
          putBack(chunk, sweep);
        }
      }
    }
  }

  private synchronized HeapChunk[] drainAndListChunks() {
    drainInbox();
    return chunks.all().toArray(new HeapChunk[0]);
  }

  private void drainInbox() {
    // Bounded, so that busy senders can't keep the lock from the owner.
    for (int i = 0; i < INBOX_BATCHES; i++) {
      long[] batch = inbox.relaxedPoll();
      if (batch == null) {
        return;
      }
      freeSlots(batch, 0, batch.length);
    }
  }

  private synchronized boolean withdrawIfDue(HeapChunk chunk, Sweep sweep) {
    if (chunks.removeIfEmpty(chunk) || !chunk.needsSweep || !mappings.isPaged()) {
      return false;
    }
    chunk.survey(sweep);
    chunk.needsSweep = sweep.hasWaitingPages();
    if (!sweep.hasDuePages()) {
      return false;
    }
    // Take the chunk out first: an allocation between the count and madvise would lose its bytes.
    setWithdrawn(chunk, true);
    return true;
  }

  private synchronized void putBack(HeapChunk chunk, Sweep sweep) {
    chunk.parent().commit(sweep);
    chunk.needsSweep |= sweep.hasWaitingPages();
    setWithdrawn(chunk, false);
    chunks.removeIfEmpty(chunk);
  }

  private void setWithdrawn(HeapChunk chunk, boolean withdrawn) {
    chunks.setWithdrawn(chunk, withdrawn);
    for (Run run = chunk.nextRun(null); run != null; run = chunk.nextRun(run)) {
      runs.update(run);
    }
  }

  synchronized boolean isEmpty() {
    return chunks.all().isEmpty();
  }

  /** Counts what is in use. It locks once a chunk, so the owner never waits for long. */
  Census census() {
    Census census = new Census();
    for (HeapChunk chunk : drainAndListChunks()) {
      synchronized (this) {
        if (chunk.position >= 0) {
          census.add(chunk);
        }
      }
    }
    return census;
  }

  synchronized void validate() {
    for (HeapChunk chunk : chunks.all()) {
      chunk.validate();
      Invariants.check(!chunk.withdrawn, "a bitmap chunk stayed out of circulation");
      for (Run run = chunk.nextRun(null); run != null; run = chunk.nextRun(run)) {
        run.validate();
      }
    }
  }
}
