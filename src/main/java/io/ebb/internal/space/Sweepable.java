package io.ebb.internal.space;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.page.Survey;
import java.util.List;

/**
 * An owner of memory as the releaser sees it: a lock, and pieces that it guards. Each method but
 * {@link #lock()} is called with that lock held, and by one sweep at a time.
 *
 * @param <P> a chunk or a mapping
 */
public interface Sweepable<P extends Sweepable.Piece> {
  /** What is surveyed, and taken out of circulation, as one. */
  interface Piece {
    Mapping mapping();

    /** Reports all its free memory. */
    void survey(Survey survey);

    /** False only if no empty page here is resident, or none that could go back. */
    boolean needsSweep();

    void setNeedsSweep(boolean needsSweep);
  }

  ShortLock lock();

  /** A copy of the list of pieces. Those that the next burst would use last come first. */
  List<P> pieces();

  /** False for a piece that has gone to another owner since it was listed. */
  default boolean owns(P piece) {
    return true;
  }

  /** While a piece is withdrawn, it keeps its owner, and none of its free memory is handed out. */
  void setWithdrawn(P piece, boolean withdrawn);

  /** Lets go of a piece that is a whole mapping and is empty. If it did, the caller drops that. */
  boolean removeIfEmpty(P piece);
}
