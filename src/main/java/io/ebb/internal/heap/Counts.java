package io.ebb.internal.heap;

import java.util.concurrent.atomic.LongAdder;

/** The counts of whatever doesn't pass through a cache. Any thread may call this. */
final class Counts {
  private final LongAdder liveBuffers = new LongAdder();
  private final LongAdder liveBytes = new LongAdder();
  private final LongAdder small = new LongAdder();
  private final LongAdder large = new LongAdder();
  private final LongAdder huge = new LongAdder();

  /** Adds without fail. An adder needs Java heap only to spread out, and then hasn't added yet. */
  static void add(LongAdder adder, long amount) {
    while (true) {
      try {
        adder.add(amount);
        return;
      } catch (OutOfMemoryError e) {
        Thread.onSpinWait();
      }
    }
  }

  void allocated(int size) {
    add(size <= Pool.MAX_SMALL ? small : size <= BuddyChunk.SIZE ? large : huge, 1);
    add(liveBuffers, 1);
    add(liveBytes, size);
  }

  void freed(int size) {
    add(liveBytes, -size);
    add(liveBuffers, -1);
  }

  void resized(int change) {
    add(liveBytes, change);
  }

  Usage usage() {
    return new Usage(liveBuffers.sum(), liveBytes.sum(), small.sum(), large.sum(), huge.sum(), 0);
  }
}
