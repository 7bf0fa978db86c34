package io.ebb.internal.heap;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * All heaps of a pool. A heap outlives its owner until it is empty, or a new owner takes it over.
 *
 * <p>Any thread may call this.
 */
final class Heaps {
  private final Mappings mappings;
  private final BuddyChunks blocks;
  private final int[] runSizes;
  private final List<Heap> all = new CopyOnWriteArrayList<>();
  private final Counts counts;

  Heaps(Mappings mappings, BuddyChunks blocks, Counts counts) {
    this.counts = counts;
    this.mappings = mappings;
    this.blocks = blocks;
    this.runSizes = Heap.runSizes(mappings.pageSize());
  }

  synchronized Heap adopt(String owner) {
    for (Heap heap : all) {
      if (heap.owner == null) {
        heap.owner = owner;
        return heap;
      }
    }
    Heap heap = new Heap(mappings, blocks, runSizes);
    all.add(heap);
    heap.owner = owner;
    return heap;
  }

  synchronized void abandon(Heap heap) {
    heap.owner = null;
  }

  synchronized void forgetEmptyOrphans() {
    all.removeIf(heap -> heap.owner == null && heap.isEmpty());
  }

  List<Heap> all() {
    return all;
  }

  /** The heap that a slot or an area came from. */
  Heap homeOf(long handle) {
    return mappings.chunkOf(handle).heapChunkOf(handle).heap;
  }

  /** Returns slots to their heaps, one batch for each. It reorders them. */
  void free(Heap own, long[] handles, int from, int to) {
    int start = from;
    while (start < to) {
      Heap home = homeOf(handles[start]);
      int end = start + 1;
      for (int i = end; i < to; i++) {
        long handle = handles[i];
        if (Handle.inSameRun(handle, handles[end - 1]) || homeOf(handle) == home) {
          handles[i] = handles[end];
          handles[end++] = handle;
        }
      }
      if (home == own) {
        home.freeSlots(handles, start, end);
      } else {
        home.sendHome(handles, start, end);
        counts.sentHome(end - start);
      }
      start = end;
    }
  }

  long remoteFrees() {
    return counts.remoteFrees();
  }
}
