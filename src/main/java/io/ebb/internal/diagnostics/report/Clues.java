package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.Journey;

/**
 * What the journeys of a site's buffers say.
 *
 * @param lines of the buffers whose uses were traced
 * @param written whether they can't all be in a write queue, though that is where they went
 */
public record Clues(
    Shares<String> requests,
    Shares<StackTraceElement> lines,
    Shares<String> peers,
    boolean metReactor,
    boolean written) {
  static final Clues NONE =
      new Clues(Shares.of(null, 0), Shares.of(null, 0), Shares.of(null, 0), false, false);

  static Clues of(Journey journey, double weight) {
    return new Clues(
        Shares.of(journey.request(), weight),
        Shares.of(journey.line(), journey.areUsesTraced() ? weight : 0),
        Shares.of(journey.peer(), weight),
        journey.hasMetReactor(),
        false);
  }

  Clues plus(Clues other) {
    return new Clues(
        requests.plus(other.requests),
        lines.plus(other.lines),
        peers.plus(other.peers),
        metReactor || other.metReactor,
        written);
  }

  Clues asWritten() {
    return new Clues(requests, lines, peers, metReactor, true);
  }
}
