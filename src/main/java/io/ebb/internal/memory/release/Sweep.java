package io.ebb.internal.memory.release;

import io.ebb.internal.memory.page.EmptyBytes;
import io.ebb.internal.memory.page.EmptyBytes.Cutoff;
import io.ebb.internal.memory.page.EmptyPages;
import io.ebb.internal.memory.space.AddressSpace;
import io.ebb.internal.memory.space.Mapping;
import io.ebb.internal.memory.space.Sweepable;
import java.util.List;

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
  private final AddressSpace space;
  private final EmptyPages empty;
  private final long roomWanted;

  // The stretches of one piece that have gone back, as pairs of first page and count.
  private final int[] gone;
  private int goneLength;

  private long givenBackBytes;
  private boolean metRefusal;
  private boolean everyPiece;

  /**
   * Prepares a sweep.
   *
   * @param due the empty pages to give back
   * @param roomWanted it ends early once the limit has so much room
   */
  Sweep(AddressSpace space, long now, Cutoff due, long roomWanted) {
    this.space = space;
    this.empty = new EmptyPages(space.pageSize(), now, due);
    this.gone = new int[Sweepable.PIECE_SIZE / space.pageSize()];
    this.roomWanted = roomWanted;
  }

  /**
   * For when the OS has made absent pages resident: every empty page goes, whatever is known of it.
   */
  void takeAbsentPagesToo() {
    everyPiece = true;
    empty.distrustTheMap();
  }

  boolean hasEnough() {
    return roomWanted != Releaser.ALL && space.limit().room() >= roomWanted;
  }

  <P extends Sweepable.Piece> void over(Sweepable<P> owner) {
    for (P piece : hasEnough() ? List.<P>of() : piecesOf(owner)) {
      if (space.isPaged() && !hasEnough() && withdrawIfDue(owner, piece)) {
        giveBackDuePages(owner, piece);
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
      if (!owner.owns(piece) || !(everyPiece || piece.needsSweep())) {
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
    if (space.os().giveBack(mapping.region(), firstPage, pages)) {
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
        int last = gone[i] + gone[i + 1] - 1;
        bytes +=
            (long) (gone[i + 1] - piece.mapping().pages().countAbsent(gone[i], last))
                * space.pageSize();
        piece.mapping().pages().markAbsent(gone[i], last);
      }
      space.limit().gaveBack(bytes);
      givenBackBytes += bytes;
      if (!finished) {
        piece.setNeedsSweep(true); // The other pages stay counted, and the next sweep tries again.
      }
      owner.setWithdrawn(piece, false);
    } finally {
      owner.lock().unlock();
    }
  }

  /** An open pool with pages keeps its addresses, for the next burst. */
  void dropEmptyMappings(boolean poolIsClosed) {
    if (poolIsClosed || !space.isPaged()) {
      givenBackBytes += space.dropEmpty(this::isDue);
    }
  }

  private boolean isDue(Mapping mapping) {
    if (space.isPaged()) {
      // A released buffer could keep a dropped mapping's pages, so they go first if they can.
      return mapping.heldBytes() == 0 || metRefusal;
    }
    empty.begin(mapping.pages());
    return !hasEnough() && empty.wholeRegion(mapping.mappedBytes());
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
