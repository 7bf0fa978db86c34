package io.ebb.internal.space;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.page.EmptyPages;
import java.util.List;

/**
 * An owner of memory as the releaser sees it: a lock, and pieces that it guards. Each method but
 * {@link #lock()} is called with that lock held, and by one sweep at a time.
 *
 * @param <P> a chunk, or a part of a huge mapping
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

  /** Brings the pieces up to date, and lists them. Those that a burst would use last come first. */
  List<P> pieces();

  /** False for a piece that has gone to another owner since it was listed. */
  default boolean owns(P piece) {
    return true;
  }

  /** While a piece is withdrawn, it keeps its owner, and none of its free memory is handed out. */
  void setWithdrawn(P piece, boolean withdrawn);

  /** Whether the piece stands for a whole mapping, and no buffer is in that. */
  default boolean isEmptyMapping(P piece) {
    return false;
  }

  /** Lets go of such a piece. The caller then retires or drops its mapping. */
  default void remove(P piece) {
    throw new UnsupportedOperationException("The piece is only a part of a mapping");
  }
}
