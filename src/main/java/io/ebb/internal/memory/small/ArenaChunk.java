package io.ebb.internal.memory.small;

import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.memory.bitmap.BitmapChunk;
import io.ebb.internal.memory.large.BuddyChunks;
import io.ebb.internal.memory.page.EmptyPages;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.memory.space.Invariants;
import io.ebb.internal.memory.space.Mapping;
import io.ebb.internal.memory.space.Sweepable;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A bitmap chunk with its memory: a buddy block that one arena cuts into areas, one for each run.
 *
 * <p>Guarded by that arena's lock.
 */
final class ArenaChunk extends BitmapChunk implements Sweepable.Piece {
  static final int UNIT = 1024;

  private static final int BLOCK_UNITS = 128;
  private static final int RUN_ALIGNMENT = 4096;

  private static final OutOfLine<Run, EmptyPages> REPORT_FREE =
      new OutOfLine<>(
          (run, empty, x, y) -> {
            run.reportFree(empty);
            return 0;
          });

  final long block;

  /** Null once the block is free again. It changes under the locks of both arenas. */
  volatile @Nullable Arena arena;

  /** Its index in the arena's list. */
  int position;

  /** While true, the releaser is advising pages here and nothing may be handed out. */
  boolean withdrawn;

  private final Mapping mapping;
  private final Sweepable.Piece buddyChunk;

  /** The run on each 4 KiB. */
  private final @Nullable Run[] runs;

  private boolean needsSweep = true;

  /** Takes the place of the block's buddy chunk in the mapping, once nothing can fail. */
  ArenaChunk(Mapping mapping, long block) {
    super(BuddyChunks.sizeOf(block) / UNIT, BLOCK_UNITS);
    this.mapping = mapping;
    this.block = block;
    runs = new Run[size() / RUN_ALIGNMENT];
    buddyChunk = mapping.chunkAt(start());
    mapping.setChunk(start(), size(), this);
  }

  void leaveMapping() {
    mapping.setChunk(start(), size(), buddyChunk);
  }

  int size() {
    return units() * UNIT;
  }

  private int start() {
    return Handle.offset(block);
  }

  Run runOf(long slot) {
    return Objects.requireNonNull(runs[(Handle.offset(slot) - start()) / RUN_ALIGNMENT]);
  }

  /** Gives a run an area, which must be there to have. */
  void place(Run run, int pageUnits) {
    run.attach(mapping, start() + allocate(run.size() / UNIT, pageUnits) * UNIT);
    mark(run, run);
  }

  void dissolve(Run run) {
    mark(run, null);
    free((run.offset() - start()) / UNIT);
    needsSweep = true;
  }

  private void mark(Run area, @Nullable Run run) {
    int first = (area.offset() - start()) / RUN_ALIGNMENT;
    Arrays.fill(runs, first, first + area.size() / RUN_ALIGNMENT, run);
  }

  /** The run after {@code previous}, or the first for null. Null at the end. */
  @Nullable Run nextRun(@Nullable Run previous) {
    int from = previous == null ? 0 : previous.offset() + previous.size() - start();
    for (int index = from / RUN_ALIGNMENT; index < runs.length && !isEmpty(); index++) {
      if (runs[index] != null) {
        return runs[index];
      }
    }
    return null;
  }

  /** The bytes of the slots that are handed out. */
  long usedBytes() {
    long bytes = 0;
    for (Run run = nextRun(null); run != null; run = nextRun(run)) {
      bytes += (long) run.usedSlots() * run.slotSize();
    }
    return bytes;
  }

  @Override
  public Mapping mapping() {
    return mapping;
  }

  /** Reports the empty pages: those of free areas, and those inside runs. */
  @Override
  public void reportFree(EmptyPages empty) {
    forEachFree(
        (first, units) -> empty.freeRange(start() + (long) first * UNIT, (long) units * UNIT));
    for (Run run = nextRun(null); run != null; run = nextRun(run)) {
      REPORT_FREE.call(run, empty);
    }
  }

  @Override
  public boolean needsSweep() {
    return needsSweep;
  }

  @Override
  public void setNeedsSweep(boolean needsSweep) {
    this.needsSweep = needsSweep;
  }

  void validateRuns() {
    Invariants.check(!withdrawn, "a bitmap chunk stayed out of circulation");
    for (Run run = nextRun(null); run != null; run = nextRun(run)) {
      run.validate();
      Invariants.check(
          sizeOf((run.offset() - start()) / UNIT) * UNIT == run.size(),
          "a run doesn't match its area");
    }
  }
}
