package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.Journey;
import io.ebb.internal.diagnostics.leak.LeakRecord;

/**
 * What the journeys of a site's buffers say.
 *
 * @param lines of the buffers whose uses were traced
 * @param idleBytes the capacity of those that grew large and are now nearly empty
 * @param written whether they can't all be in a write queue, though that is where they went
 */
public record Clues(
    Shares<String> requests,
    Shares<StackTraceElement> lines,
    Shares<String> peers,
    boolean metReactor,
    double idleBytes,
    boolean written) {
  static final Clues NONE =
      new Clues(Shares.of(null, 0), Shares.of(null, 0), Shares.of(null, 0), false, 0, false);

  static Clues of(LeakRecord record, double weight) {
    Journey journey = record.journey();
    return new Clues(
        Shares.of(journey.request(), weight),
        Shares.of(journey.line(), journey.areUsesTraced() ? weight : 0),
        Shares.of(journey.peer(), weight),
        journey.hasMetReactor(),
        journey.isNearlyEmpty() ? weight * record.subject().memory().bytes() : 0,
        false);
  }

  Clues plus(Clues other) {
    return new Clues(
        requests.plus(other.requests),
        lines.plus(other.lines),
        peers.plus(other.peers),
        metReactor || other.metReactor,
        idleBytes + other.idleBytes,
        written);
  }

  Clues asWritten() {
    return new Clues(requests, lines, peers, metReactor, idleBytes, true);
  }
}
