package io.ebb.internal.memory.bitmap;

import org.jspecify.annotations.Nullable;

/**
 * The chunks of one slot whose longest free runs are about equal, linked through their own fields.
 *
 * <p>A chunk that changes goes to the front, and one that a search passes over goes to the back.
 */
final class ChunkRing {
  /** How many chunks that an earlier search passed over, and that are unchanged, a search tries. */
  static final int RETRIES = 16;

  final int slot;
  final int runClass;

  private @Nullable BitmapChunk front;

  ChunkRing(int slot, int runClass) {
    this.slot = slot;
    this.runClass = runClass;
  }

  boolean isEmpty() {
    return front == null;
  }

  void addFirst(BitmapChunk chunk) {
    BitmapChunk next = front;
    if (next != null) {
      chunk.nextInRing = next;
      chunk.previousInRing = next.previousInRing;
      next.previousInRing.nextInRing = chunk;
      next.previousInRing = chunk;
    }
    chunk.ring = this;
    chunk.passedOver = false;
    front = chunk;
  }

  void remove(BitmapChunk chunk) {
    BitmapChunk next = chunk.nextInRing;
    if (front == chunk) {
      front = next == chunk ? null : next;
    }
    next.previousInRing = chunk.previousInRing;
    chunk.previousInRing.nextInRing = next;
    chunk.previousInRing = chunk;
    chunk.nextInRing = chunk;
    chunk.ring = null;
  }

  /** Returns a chunk whose hint fits the request, in amortized constant time. */
  @Nullable BitmapChunk find(int units, int alignment) {
    BitmapChunk first = front;
    if (first == null) {
      return null;
    }
    BitmapChunk chunk = first;
    int retries = RETRIES;
    while (!chunk.map.hint.fits(units, alignment)) {
      if (chunk.passedOver) {
        retries--;
      }
      chunk.passedOver = true;
      chunk = chunk.nextInRing;
      front = chunk;
      if (chunk == first || retries == 0) {
        return null;
      }
    }
    return chunk;
  }
}
