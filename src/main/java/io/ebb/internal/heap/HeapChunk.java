package io.ebb.internal.heap;

import io.ebb.internal.bitmap.BitmapChunk;
import io.ebb.internal.release.Sweep;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A bitmap chunk with its memory: a buddy block that one heap cuts into runs and areas.
 *
 * <p>Guarded by that heap's lock.
 */
final class HeapChunk extends BitmapChunk {
  static final int UNIT = 1024;
  static final int MIN_SIZE = 1024 * 1024;

  private static final int BLOCK_UNITS = 128;
  private static final OutOfLine<Run, Sweep> SURVEY =
      new OutOfLine<>((run, sweep, x, y) -> run.survey(sweep));

  final Heap heap;

  /** While true, the releaser is advising pages here and nothing may be handed out. */
  boolean withdrawn;

  /** False once every empty page here has gone back. */
  boolean needsSweep = true;

  /** Its index in the heap's list, or -1 once it has gone back to the buddy chunk. */
  int position = -1;

  private @Nullable BuddyChunk parent;
  private long block;

  HeapChunk(Heap heap, int pageSize) {
    // At least 64 pages, so that no word of the page map is shared with another lock.
    super(Math.max(MIN_SIZE, 64 * pageSize) / UNIT, BLOCK_UNITS);
    this.heap = heap;
  }

  static int unitsFor(int size) {
    return (Math.max(size, 1) + UNIT - 1) / UNIT;
  }

  /** Puts the chunk on its memory. It is built first, so that a full Java heap loses no block. */
  void attach(BuddyChunk buddyChunk, long handle) {
    parent = buddyChunk;
    block = handle;
    buddyChunk.setHeapChunk(start(), size(), this);
  }

  /** Takes the chunk off its memory, and returns the block. */
  long detach() {
    parent().setHeapChunk(start(), size(), null);
    return block;
  }

  BuddyChunk parent() {
    return Objects.requireNonNull(parent);
  }

  int size() {
    return units() * UNIT;
  }

  private int start() {
    return Handle.offset(block);
  }

  int offsetOf(int unit) {
    return start() + unit * UNIT;
  }

  int unitAt(int offset) {
    return (offset - start()) / UNIT;
  }

  /** The run after {@code previous}, or the first for null. Null at the end. */
  @Nullable Run nextRun(@Nullable Run previous) {
    int from = previous == null ? start() : previous.offset() + previous.size();
    for (int offset = from; offset < start() + size(); offset += BuddyChunk.UNIT) {
      Run run = parent().runStartingAt(offset);
      if (run != null) {
        return run;
      }
    }
    return null;
  }

  /** Reports the empty pages: those of free areas, and those inside runs. */
  void survey(Sweep sweep) {
    sweep.begin(parent().pages());
    forEachFree((first, units) -> sweep.freeRange(offsetOf(first), (long) units * UNIT));
    for (Run run = nextRun(null); run != null; run = nextRun(run)) {
      SURVEY.call(run, sweep);
    }
  }
}
