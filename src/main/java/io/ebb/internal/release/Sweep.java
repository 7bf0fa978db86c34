package io.ebb.internal.release;

import io.ebb.internal.page.Patience;
import io.ebb.internal.page.Spare;
import io.ebb.internal.page.Survey;
import io.ebb.internal.space.Mapping;
import io.ebb.internal.space.Mappings;
import io.ebb.internal.space.Sweepable;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * One walk over a pool's pieces, by one thread. For each piece that has changed, it:
 *
 * <ol>
 *   <li>under the owner's lock, finds the pages that are due and withdraws the piece;
 *   <li>with no lock held, gives those pages back;
 *   <li>under the lock again, marks them absent and puts the piece back.
 * </ol>
 *
 * <p>Where the OS takes no single pages, it drops whole mappings instead.
 */
final class Sweep {
  /** While madvise runs, the kernel keeps other threads from mapping memory. */
  private static final int MOST_BYTES_A_STEP = 4 << 20;

  private final Mappings mappings;
  private final Survey survey;
  private final BooleanSupplier enough;
  private final boolean dropsMappings;
  private final Patience patience;

  // The stretches of one step that have gone back, as pairs of first page and count.
  private final int[] gone;
  private int goneLength;
  private boolean refused;

  private Spare spare = Spare.NONE;
  private long givenBackBytes;
  private boolean metRefusal;

  /**
   * Prepares a sweep.
   *
   * @param enough ends it early
   * @param dropsMappings whether to let go of the addresses of empty mappings too
   */
  Sweep(Mappings mappings, Patience patience, BooleanSupplier enough, boolean dropsMappings) {
    this.mappings = mappings;
    int mostDue = mappings.isPaged() ? MOST_BYTES_A_STEP : Integer.MAX_VALUE;
    this.survey = new Survey(mappings.pageSize(), mostDue, patience);
    this.patience = patience;
    this.gone = new int[mappings.isPaged() ? 2 * MOST_BYTES_A_STEP / mappings.pageSize() : 0];
    this.enough = enough;
    this.dropsMappings = dropsMappings;
  }

  /** Whether it is neither a reclaim nor a mere look. */
  boolean isPass() {
    return patience.waits() && !isOnlyALook();
  }

  boolean isOnlyALook() {
    return patience.delay() == Long.MAX_VALUE;
  }

  boolean hasEnough() {
    return enough.getAsBoolean();
  }

  <P extends Sweepable.Piece> void over(Sweepable<P> owner) {
    for (P piece : piecesOf(owner)) {
      boolean more = true;
      while (more) {
        if (hasEnough()) {
          return;
        }
        more = step(owner, piece);
      }
    }
  }

  private static <P extends Sweepable.Piece> List<P> piecesOf(Sweepable<P> owner) {
    owner.lock().lock();
    try {
      return owner.pieces();
    } finally {
      owner.lock().unlock();
    }
  }

  /** Returns whether the piece has more that is due. */
  private <P extends Sweepable.Piece> boolean step(Sweepable<P> owner, P piece) {
    refused = false;
    if (withdrawIfDue(owner, piece)) {
      goneLength = 0;
      boolean finished = false;
      try {
        survey.forEachDue((first, pages) -> giveBack(piece.mapping(), first, pages));
        finished = !refused;
      } finally {
        putBack(owner, piece, finished);
      }
    }
    if (survey.isCutShort() && !refused) {
      return true;
    }
    spare = spare.plus(survey.spare());
    if (dropsMappings || !mappings.isPaged()) {
      dropIfEmpty(owner, piece);
    }
    return false;
  }

  private <P extends Sweepable.Piece> boolean withdrawIfDue(Sweepable<P> owner, P piece) {
    survey.begin(piece.mapping().pages());
    owner.lock().lock();
    try {
      if (!owner.owns(piece) || !piece.needsSweep()) {
        return false;
      }
      piece.survey(survey);
      piece.setNeedsSweep(survey.hasWaitingPages() || survey.isCutShort());
      if (!mappings.isPaged() || !survey.hasDuePages()) {
        return false;
      }
      // Take the piece out first: an allocation between the count and madvise would lose its bytes.
      owner.setWithdrawn(piece, true);
      return true;
    } finally {
      owner.lock().unlock();
    }
  }

  private void giveBack(Mapping mapping, int firstPage, int pages) {
    if (mappings.os().giveBack(mapping.region(), firstPage, pages)) {
      gone[goneLength++] = firstPage;
      gone[goneLength++] = pages;
    } else {
      refused = true;
      metRefusal = true;
    }
  }

  private <P extends Sweepable.Piece> void putBack(Sweepable<P> owner, P piece, boolean finished) {
    long bytes = 0;
    owner.lock().lock();
    try {
      for (int i = 0; i < goneLength; i += 2) {
        piece.mapping().pages().markAbsent(gone[i], gone[i] + gone[i + 1] - 1, patience.waits());
        bytes += (long) gone[i + 1] * mappings.pageSize();
      }
      mappings.refund(bytes);
      givenBackBytes += bytes;
      if (!finished) {
        piece.setNeedsSweep(true); // The other pages stay counted, and the next sweep tries again.
      }
      owner.setWithdrawn(piece, false);
    } finally {
      owner.lock().unlock();
    }
  }

  private <P extends Sweepable.Piece> void dropIfEmpty(Sweepable<P> owner, P piece) {
    boolean removed;
    owner.lock().lock();
    try {
      // A piece that needs another sweep has resident pages, which a released buffer could keep so.
      boolean noPageCanGo = dropsMappings && (refused || !mappings.isPaged());
      removed =
          owner.owns(piece) && (!piece.needsSweep() || noPageCanGo) && owner.removeIfEmpty(piece);
    } finally {
      owner.lock().unlock();
    }
    if (removed) {
      givenBackBytes += mappings.drop(piece.mapping(), patience.waits());
    }
  }

  /** Empty resident bytes that were not yet due. */
  Spare spare() {
    return spare;
  }

  long givenBackBytes() {
    return givenBackBytes;
  }

  /** Whether the OS kept pages that it was asked to take. */
  boolean metRefusal() {
    return metRefusal;
  }
}
