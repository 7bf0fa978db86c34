package io.ebb.internal.small;

import io.ebb.internal.bitmap.BitmapChunk;
import io.ebb.internal.jvm.OutOfLine;
import io.ebb.internal.page.EmptyPages;
import io.ebb.internal.space.Handle;
import io.ebb.internal.space.Invariants;
import io.ebb.internal.space.Mapping;
import io.ebb.internal.space.Sweepable;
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

  /** The number of its arena. */
  final int arena;

  final long block;

  /** While true, the releaser is advising pages here and nothing may be handed out. */
  boolean withdrawn;

  /** Its index in the arena's list, or -1 once it has gone back to the buddy chunk. */
  int position = -1;

  private final Mapping mapping;
  private final @Nullable Run[] runsByStart;
  private boolean needsSweep = true;

  ArenaChunk(int arena, Mapping mapping, long block, int size) {
    super(size / UNIT, BLOCK_UNITS);
    this.arena = arena;
    this.mapping = mapping;
    this.block = block;
    this.runsByStart = new Run[size / RUN_ALIGNMENT];
  }

  static int unitsFor(int size) {
    return (Math.max(size, 1) + UNIT - 1) / UNIT;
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

  Run runOf(long slot) {
    return Objects.requireNonNull(runsByStart[(Handle.runOffset(slot) - start()) / RUN_ALIGNMENT]);
  }

  void setRun(int offset, @Nullable Run run) {
    runsByStart[(offset - start()) / RUN_ALIGNMENT] = run;
  }

  /** The run after {@code previous}, or the first for null. Null at the end. */
  @Nullable Run nextRun(@Nullable Run previous) {
    int from = previous == null ? 0 : previous.offset() + previous.size() - start();
    for (int index = from / RUN_ALIGNMENT; index < runsByStart.length; index++) {
      if (runsByStart[index] != null) {
        return runsByStart[index];
      }
    }
    return null;
  }

  @Override
  public Mapping mapping() {
    return mapping;
  }

  /** Reports the empty pages: those of free areas, and those inside runs. */
  @Override
  public void reportFree(EmptyPages empty) {
    forEachFree((first, units) -> empty.freeRange(offsetOf(first), (long) units * UNIT));
    for (Run run = nextRun(null); run != null; run = nextRun(run)) {
      REPORT_FREE.call(run, empty);
    }
  }

  @Override
  public boolean needsSweep() {
    return needsSweep && position >= 0;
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
          sizeOf(unitAt(run.offset())) * UNIT == run.size(), "a run doesn't match its area");
    }
  }
}
