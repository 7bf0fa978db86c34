package io.ebb.internal.memory.space;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.memory.page.EmptyPages;
import java.util.List;

/**
 * An owner of memory as the releaser sees it: a lock, and pieces that it guards. Each method but
 * {@link #lock()} is called with that lock held, and by one sweep at a time.
 *
 * @param <P> a chunk, or a section of a mapping
 */
public interface Sweepable<P extends Sweepable.Piece> {
  /**
   * The most that one piece covers, and so one madvise. That call holds a lock of the kernel's
   * which other threads need to map memory, so it must be short.
   */
  int PIECE_SIZE = 4 << 20;

  /** What is searched for empty pages, and taken out of circulation, as one. */
  interface Piece {
    Mapping mapping();

    void reportFree(EmptyPages empty);

    /** False only if no empty page here is resident. */
    boolean needsSweep();

    void setNeedsSweep(boolean needsSweep);
  }

  ShortLock lock();

  /**
   * Returns empty chunks to the layer below, and lists the rest: those that are used last first.
   */
  List<P> pieces();

  /** False for a piece that has left this owner since it was listed. */
  boolean owns(P piece);

  /** While a piece is withdrawn, it keeps its owner, and none of its free memory is handed out. */
  void setWithdrawn(P piece, boolean withdrawn);
}
