package io.ebb.internal.memory.cache;

import io.ebb.internal.memory.large.BuddyChunks;
import io.ebb.internal.memory.space.Handle;

/**
 * A few free blocks, all of the size that an event loop last asked for. A request for another size
 * sends them back first, so mixed sizes pack as tightly as with no cache. Only the owner calls
 * this.
 */
final class BlockStack {
  private static final int MOST_BLOCKS = 8;

  /** Mixed sizes repeat by chance, but seldom twice. */
  private static final int LEAST_REPEATS = 2;

  private final long[] blocks = new long[MOST_BLOCKS];
  private final BuddyChunks chunks;
  private final SlotStacks borrower;
  private int count;
  private int blockSize;
  private int repeats;

  /** What the budget has lent for this. */
  private int room;

  BlockStack(BuddyChunks chunks, SlotStacks borrower) {
    this.chunks = chunks;
    this.borrower = borrower;
  }

  /** A block of just this size, or {@link Handle#NOT_CACHED}. */
  long take(int size) {
    if (size != blockSize) {
      shed();
      blockSize = size;
      repeats = 0;
    } else if (count > 0) {
      return blocks[--count];
    } else if (repeats < LEAST_REPEATS && ++repeats == LEAST_REPEATS && room < size) {
      room += borrower.borrow(Math.min(MOST_BLOCKS * size, BuddyChunks.CHUNK_SIZE) - room);
    }
    return Handle.NOT_CACHED;
  }

  boolean offer(long block) {
    if (BuddyChunks.sizeOf(block) != blockSize || repeats < LEAST_REPEATS) {
      return false;
    }
    if (count == MOST_BLOCKS || (count + 1) * blockSize > room) {
      shed(); // A burst is ending, and other loops may need all of it.
      blockSize = 0;
      return false;
    }
    blocks[count++] = block;
    return true;
  }

  private void shed() {
    while (count > 0) {
      chunks.free(blocks[--count]);
    }
  }

  /** The borrower's own flush repays the budget. */
  void flush() {
    shed();
    room = 0;
    blockSize = 0;
  }

  /** Any thread may call this, and gets a recent value. */
  long cachedBytes() {
    return (long) count * blockSize;
  }
}
