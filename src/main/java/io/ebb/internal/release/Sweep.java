package io.ebb.internal.release;

import io.ebb.internal.page.EmptyBytes;
import io.ebb.internal.page.EmptyBytes.Cutoff;
import io.ebb.internal.page.EmptyPages;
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
  private final Mappings mappings;
  private final EmptyPages empty;
  private final BooleanSupplier enough;
  private final boolean poolIsClosed;
  private final boolean onlyLooks;

  // The stretches of one piece that have gone back, as pairs of first page and count.
  private final int[] gone;
  private int goneLength;

  private long givenBackBytes;
  private boolean metRefusal;

  /**
   * Prepares a sweep.
   *
   * @param due the empty pages to give back
   * @param enough ends it early
   */
  Sweep(Mappings mappings, long now, Cutoff due, BooleanSupplier enough, boolean poolIsClosed) {
    this.mappings = mappings;
    this.empty = new EmptyPages(mappings.pageSize(), now, due);
    this.onlyLooks = due.since() == Cutoff.NONE.since();
    boolean advises = mappings.isPaged() && !onlyLooks;
    this.gone = new int[advises ? 2 * Sweepable.PIECE_SIZE / mappings.pageSize() : 0];
    this.enough = enough;
    this.poolIsClosed = poolIsClosed;
  }

  boolean onlyLooks() {
    return onlyLooks;
  }

  boolean hasEnough() {
    return enough.getAsBoolean();
  }

  <P extends Sweepable.Piece> void over(Sweepable<P> owner) {
    for (P piece : piecesOf(owner)) {
      if (hasEnough()) {
        return;
      }
      if (!mappings.isPaged()) {
        dropIfDue(owner, piece);
      } else if (withdrawIfDue(owner, piece)) {
        giveBackDuePages(owner, piece);
      }
      if (mappings.isPaged() && !onlyLooks) {
        letGoIfNothingResident(owner, piece);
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

  private <P extends Sweepable.Piece> boolean withdrawIfDue(Sweepable<P> owner, P piece) {
    empty.begin(piece.mapping().pages());
    owner.lock().lock();
    try {
      if (!owner.owns(piece) || !piece.needsSweep()) {
        return false;
      }
      piece.reportFree(empty);
      piece.setNeedsSweep(empty.hasStayingPages());
      if (!empty.hasDuePages()) {
        return false;
      }
      // Take the piece out first: an allocation between the count and madvise would lose its bytes.
      owner.setWithdrawn(piece, true);
      return true;
    } finally {
      owner.lock().unlock();
    }
  }

  private <P extends Sweepable.Piece> void giveBackDuePages(Sweepable<P> owner, P piece) {
    goneLength = 0;
    boolean finished = false;
    try {
      empty.forEachDue((first, pages) -> giveBack(piece.mapping(), first, pages));
      finished = !metRefusal;
    } finally {
      putBack(owner, piece, finished);
    }
  }

  private void giveBack(Mapping mapping, int firstPage, int pages) {
    if (mappings.os().giveBack(mapping.region(), firstPage, pages)) {
      gone[goneLength++] = firstPage;
      gone[goneLength++] = pages;
    } else {
      metRefusal = true;
    }
  }

  private <P extends Sweepable.Piece> void putBack(Sweepable<P> owner, P piece, boolean finished) {
    long bytes = 0;
    owner.lock().lock();
    try {
      for (int i = 0; i < goneLength; i += 2) {
        piece.mapping().pages().markAbsent(gone[i], gone[i] + gone[i + 1] - 1);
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

  /** Retires a buddy chunk with no resident page. A closed pool drops every such mapping. */
  private <P extends Sweepable.Piece> void letGoIfNothingResident(Sweepable<P> owner, P piece) {
    Mapping mapping = piece.mapping();
    if (!poolIsClosed && mapping.size() != Sweepable.PIECE_SIZE) {
      return;
    }
    owner.lock().lock();
    try {
      // A released buffer could keep a dropped mapping's pages, so they go first if they can.
      if (!owner.owns(piece)
          || !owner.isEmptyMapping(piece)
          || (mapping.heldBytes() > 0 && !(poolIsClosed && metRefusal))) {
        return;
      }
      owner.remove(piece);
    } finally {
      owner.lock().unlock();
    }
    if (poolIsClosed) {
      givenBackBytes += mappings.drop(mapping);
    } else {
      mappings.retire(mapping);
    }
  }

  private <P extends Sweepable.Piece> void dropIfDue(Sweepable<P> owner, P piece) {
    empty.begin(piece.mapping().pages());
    owner.lock().lock();
    try {
      if (!owner.owns(piece)
          || !owner.isEmptyMapping(piece)
          || !empty.wholeRegion(piece.mapping().mappedBytes())) {
        return;
      }
      owner.remove(piece);
    } finally {
      owner.lock().unlock();
    }
    givenBackBytes += mappings.drop(piece.mapping());
  }

  /** The empty resident bytes that weren't due. */
  EmptyBytes left() {
    return empty.staying();
  }

  long givenBackBytes() {
    return givenBackBytes;
  }

  /** Whether the OS kept pages that it was asked to take. */
  boolean metRefusal() {
    return metRefusal;
  }
}
